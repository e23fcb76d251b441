import { openApiPath } from "../../compiler/site-addresses.js";
import { Failure } from "../../core/diagnostics/failure.js";
import type { Front, FrontRoute } from "../../core/model/front.js";
import { routesPerService } from "../shared/per-service.js";
import { emitOpenApi } from "./contract/openapi.js";
import { createRestRoute, jsonFormat, restResponderOf } from "./route.js";

function openApiVersion(query: string): "3.0" | "3.1" {
  const version = new URLSearchParams(query).get("version") ?? "3.1";
  if (version === "3.0" || version === "3.1") return version;
  throw new Failure("bad-request", "version must be 3.0 or 3.1.", { field: "version" });
}

/** A route for each operation, and an OpenAPI document for each service. */
export const restFront: Front = {
  id: jsonFormat.front,
  formats: [jsonFormat],
  routes: routesPerService((service, limits) => [
    {
      kind: "contract",
      method: "GET",
      path: openApiPath(service),
      title: `the OpenAPI document of ${service.name}`,
      service: service.name,
      contentType: "application/json",
      emit: (baseUrl, query) => emitOpenApi(service, { version: openApiVersion(query), baseUrl }),
    },
    ...service.operations.map((operation): FrontRoute => {
      const { method, path } = operation.rest;
      return {
        kind: "call",
        method,
        path,
        title: `${service.name}.${operation.name}`,
        service: service.name,
        operation,
        begin: createRestRoute(operation, limits),
      };
    }),
  ]),
  responder: (_service, operation) => restResponderOf(operation),
  addressIn: ({ rest }) => rest,
  positionalMembers: ({ rest }) => rest.parameters,
};
