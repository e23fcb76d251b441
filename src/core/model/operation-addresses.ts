import { expandedName } from "./existing-contract.js";
import type { Operation, Service } from "./service.js";

/**
 * What an operation is known by. Two versions that share any of these are one operation, whose idempotency keys and
 * accepted calls carry over. The state store holds these texts, so their form must not change.
 */
export interface OperationAddresses {
  /** `service/operation`. */
  readonly name: string;
  /** The method and path, without the names of its parameters. */
  readonly rest: string;
  /** The path and the request element. */
  readonly soap: string;
  /** Those three, and the element of an existing contract. */
  readonly all: readonly string[];
}

export const qualifiedName = (service: string, operation: string): string => `${service}/${operation}`;

export const operationNamesIn = (services: readonly Service[]): string[] =>
  services.flatMap(({ operations }) => operations.map(({ service, name }) => qualifiedName(service, name)));

export const restAddressOf = ({ rest }: Operation): string =>
  `${rest.method} ${rest.path.replace(/\{[^{}]*\}/g, "{}")}`;

export function addressesOf({ soapPath }: Service, operation: Operation): OperationAddresses {
  const { request, xslt } = operation.soap;
  const name = qualifiedName(operation.service, operation.name);
  const rest = restAddressOf(operation);
  const elements = [request, ...(xslt ? [xslt.requestElement] : [])];
  const soap = elements.map((element) => `SOAP ${soapPath} ${expandedName(element)}`);
  return { name, rest, soap: soap[0]!, all: [name, rest, ...soap] };
}
