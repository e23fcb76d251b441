// The floor with a durable write before the link and one after it. It never looks whether a key has been used.
import { hash } from "node:crypto";
import { once } from "node:events";
import { answered, openBareStore, running } from "./bare-store.js";
import { getAccount } from "./codec.js";
import { createServer, linked, listen } from "./listen.js";

const store = openBareStore(".");

listen(
  createServer(async (request, response) => {
    const key = hash("sha256", request.headers["idempotency-key"], "base64url");
    const chunks = [];
    await once(
      request.on("data", (chunk) => chunks.push(chunk)),
      "end",
    );
    await store.put(key, running);
    const reply = await linked(getAccount, Buffer.concat(chunks));
    await store.put(key, answered);
    response.writeHead(200, { "Content-Type": "application/octet-stream", "Content-Length": reply.length });
    response.end(reply);
  }),
);
