import { readFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import { promisify } from "node:util";
import { createLink } from "./host-link.js";

export const link = createLink(Number(process.argv[2]), Number(process.argv[3]));

export const linked = promisify(link);
export const call = async (operation, request) => operation.decode(await linked(operation, operation.encode(request)));

/** A file with a key and its certificate, for a server that is to use TLS. */
const pem = process.env.BENCH_PEM && readFileSync(process.env.BENCH_PEM);
export const createServer = (handle) =>
  pem ? https.createServer({ key: pem, cert: pem }, handle) : http.createServer(handle);

/** Announces the address as `hostfacade serve` does. */
export function listen(server) {
  server.keepAliveTimeout = 75_000;
  server.listen({ host: "127.0.0.1", port: 0, backlog: 4096 }, () =>
    console.log(`Serving at ${pem ? "https" : "http"}://127.0.0.1:${server.address().port}`),
  );
}
