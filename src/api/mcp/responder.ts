import type { AnswerFormat, Outgoing, Responder } from "../../core/model/exchange.js";
import { ByteString, Output } from "../../core/model/output.js";
import type { Operation } from "../../core/model/service.js";
import { keyArgument, takesKeyArgument } from "../../core/model/tools.js";
import { createJsonWriter } from "../shared/json/write-json.js";
import { memoized } from "../../core/model/memoized.js";
import { failureText, writeError } from "./failures.js";
import { rpcResponse } from "./json-rpc.js";
import { completeResult } from "./methods.js";
import { resultProjection } from "./tool-messages.js";

/** Every revision gets the same answer, so a client may repeat a call after it has been upgraded. */
export const mcpFormat: AnswerFormat = { front: "mcp", name: "tool-result", description: "as a call of an MCP tool" };

/** Writing never waits, so all calls share one buffer. */
const output = new Output();

const upToText = `{"jsonrpc":"2.0","result":${JSON.stringify(completeResult).slice(0, -1)},"content":[{"type":"text","text":`;

/** It has no `structuredContent`, which clients would check against the schema of a success. */
function errorResult(text: string): Outgoing {
  return rpcResponse("result", JSON.stringify({ ...completeResult, content: [{ type: "text", text }], isError: true }));
}

export const toolResponderOf = memoized((operation: Operation): Responder => {
  const write = createJsonWriter(resultProjection(operation));
  return {
    format: mcpFormat,
    succeed(scope) {
      // A call that failed part-way has left its bytes behind.
      output.length = 0;
      write(scope, output);
      // Quoting leaves the bytes above ASCII as they are, so the text is UTF-8 too.
      const json = output.takeText("latin1");
      const body = new ByteString(`${upToText}${JSON.stringify(json)}}],"structuredContent":${json}}}`);
      return { status: 200, contentType: "application/json", body };
    },
    fail(failure, requestId) {
      // Credentials are the client's concern, and it goes by the HTTP status. All else is for the model to read.
      const isForClient = !failure.declared && (failure.status === 401 || failure.status === 403);
      if (isForClient) return writeError(failure, requestId, operation);
      return errorResult(failureText(failure, requestId, operation));
    },
  };
});

/** A stored call has no result yet, and only an error may lack one. */
export function writeAccepted({ body, headers }: Outgoing, operation: Operation): Outgoing {
  const repeat = takesKeyArgument(operation)
    ? `Call again later with the same ${keyArgument} and arguments to get its answer. Never send it with a new key.`
    : "Its answer will be at statusUrl.";
  const text = JSON.stringify({
    code: "accepted",
    detail: "The call has not failed. It is stored, and has no answer yet.",
    outcome: "unknown",
    ...(JSON.parse(body.toString()) as object),
    next: `It will be sent by the time in sendBy, or never. ${repeat}`,
  });
  return { ...errorResult(text), headers };
}
