import { memberRuns, paragraphs } from "../../core/model/contract-text.js";
import type { Operation } from "../../core/model/service.js";
import type { ObjectShape } from "../../core/messages/shape.js";
import { keyArgument, takesKeyArgument, type ToolOperation } from "../../core/model/tools.js";
import type { JsonObject } from "../shared/json/json-document.js";
import { JsonSchemas } from "../shared/json/schema.js";
import { memoized } from "../../core/model/memoized.js";
import { argumentsShape, resultProjection } from "./tool-messages.js";

function describeChoices({ members }: ObjectShape): string[] {
  return memberRuns(members).flatMap(({ choice, members }) => {
    const names = members.map(({ name }) => name).join(", ");
    return choice ? `Give ${choice.required ? "exactly" : "at most"} one of ${names}.` : [];
  });
}

function describeConversation({ conversation }: Operation): string | undefined {
  if (!conversation) return undefined;
  const { role, member } = conversation;
  if (role === "opens") return `It opens a conversation. Pass ${member} from its result to the tools that continue it.`;
  return `It ${role} a conversation, and takes ${member} from the tool that opened it.`;
}

function describeTool(operation: Operation): string | undefined {
  const { summary, description, service, name, readOnly, faults, storedWhenClosed } = operation;
  return paragraphs(
    paragraphs(summary, description) ?? `The operation ${name} of the service ${service}.`,
    readOnly ? "It changes nothing." : "It may change data on the host.",
    takesKeyArgument(operation) && `Use a new ${keyArgument} for new work, and the same one to repeat a call.`,
    ...describeChoices(operation.request),
    describeConversation(operation),
    storedWhenClosed && "While the host is closed, the call is stored and sent later.",
    faults.length > 0 && `It may be declined with the code ${faults.map((fault) => fault.name).join(" or ")}.`,
  );
}

/** The entry of an operation in `tools/list`. */
export const definitionOf = memoized((operation: ToolOperation): JsonObject => {
  const { tool, summary, readOnly, idempotent } = operation;
  const schemas = new JsonSchemas({ operations: [operation] }, "3.1");
  return {
    name: tool,
    title: summary,
    description: describeTool(operation),
    // Some model APIs refuse alternatives at the top of a schema, so the description tells of those.
    inputSchema: { ...schemas.ofShape(argumentsShape(operation), "request"), oneOf: undefined, allOf: undefined },
    outputSchema: schemas.ofShape(resultProjection(operation).shape, "response"),
    annotations: { readOnlyHint: readOnly, idempotentHint: idempotent || readOnly, openWorldHint: false },
  };
});
