import type { AnswerFormat, Incoming, ReadLimits, Responder, Route } from "./exchange.js";
import type { OperationAddresses } from "./operation-addresses.js";
import type { Operation, Service } from "./service.js";

/** One protocol by which callers reach the services. Only the first four members are needed. */
export interface Front {
  /** The `protocol` of the call log, and the `front` of stored and relayed calls. It must never change. */
  readonly id: string;
  readonly formats: readonly AnswerFormat[];
  /**
   * Asked at each reload for all the services together, and for each alone to find clashes, so it should build little.
   * A route that belongs to no service must be given for an empty list too, unless it `isShared`.
   */
  routes(services: readonly Service[], limits: ReadLimits): readonly FrontRoute[];
  /** For a call whose request is not at hand: it was stored, or another node has relayed it. */
  responder(service: Service, operation: Operation, format: AnswerFormat): Responder;

  /** Those among which such a call's operation is looked for. Default: the service's `operations`. */
  operationsOf?(service: Service, format: AnswerFormat): readonly Operation[];
  /** Which of an operation's addresses its callers use. A keyed call follows that through a rename. Default: `name`. */
  addressIn?(addresses: OperationAddresses): string;
  /** The members that a caller gives by position, so that a stored call outlasts a change of their names. */
  positionalMembers?(operation: Operation): readonly string[];
  /** The part of a body that a repeat has unchanged, and that holds no secret; undefined if none. Default: all. */
  repeatedPart?(body: Buffer): Buffer | undefined;
  readonly keyInBody?: KeyInBody;
}

/** How to see that a request which is refused unread may have an idempotency key in its body. */
export interface KeyInBody {
  /** Whether a request that matches no route may be one of this front's. */
  appliesTo(headers: Incoming["headers"]): boolean;
  /** Undefined if the bytes end before they tell. They need not be well-formed. */
  isIn(start: Buffer): boolean | undefined;
  /** Whether the bytes hold all that a refusal needs of the request. Default: as soon as `isIn` can tell. */
  isEnough?(start: Buffer): boolean;
}

export type FrontRoute = CallRoute | ContractRoute;

interface RouteAddress {
  readonly method: string;
  /** A segment in braces is a parameter. */
  readonly path: string;
  /** The one service that it belongs to, if there is one. It then works before the others have been compiled. */
  readonly service?: string;
  /** What the report of a clash calls it. Default: such as "the text route of accounts.transfer". */
  readonly title?: string;
  /** Any number of services may need it, and its address is free while none does. */
  readonly isShared?: boolean;
}

export interface CallRoute extends RouteAddress {
  readonly kind: "call";
  /** Absent where only the body tells. */
  readonly operation?: Operation;
  /** Its callers find the issuers of tokens through the metadata of RFC 9728. */
  readonly isProtectedResource?: boolean;
  readonly begin: Route;
}

export interface ContractRoute extends RouteAddress {
  readonly kind: "contract";
  readonly contentType: string;
  readonly emit: (baseUrl: string, query: string) => string;
}

/** An `AnswerFormat` in the state store and between nodes. */
export interface StoredFormat {
  /** These two are absent from what the first release wrote. */
  readonly front?: string;
  readonly format?: string;
  /** All that the first release reads and writes. Nothing else goes by it. */
  readonly mediaType: string;
}

const mediaTypeFor = ({ front, name, releasedAs }: AnswerFormat): string =>
  releasedAs ?? `application/x.${front}.${name}`;

export function storedFormatOf(format: AnswerFormat): StoredFormat {
  return { front: format.front, format: format.name, mediaType: mediaTypeFor(format) };
}

/** Undefined for one that a later release wrote. */
export function findFormat(
  fronts: readonly Front[],
  stored: StoredFormat,
): { readonly front: Front; readonly format: AnswerFormat } | undefined {
  for (const front of fronts) {
    const format = front.formats.find((each) =>
      stored.front === undefined
        ? mediaTypeFor(each) === stored.mediaType
        : front.id === stored.front && each.name === stored.format,
    );
    if (format) return { front, format };
  }
  return undefined;
}

/** What a stored or relayed call needs in order to run here. */
export interface ServedOperation {
  readonly front: Front;
  readonly operation: Operation;
  readonly responder: Responder;
}

/** As served now; a reload may have removed it. */
export type OperationFinder = (service: string, operation: string, format: StoredFormat) => ServedOperation | undefined;
