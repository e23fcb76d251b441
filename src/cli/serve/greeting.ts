import { openApiPath } from "../../compiler/site-addresses.js";
import { counted } from "../../core/diagnostics/counted.js";
import { printable } from "../../core/diagnostics/printable.js";
import { mcpPath, toolsOf } from "../../core/model/tools.js";
import type { ReloadTarget } from "../../server/reload/site-version.js";
import { curlLine, firstOperationToTry } from "../../server/samples/curl-line.js";
import type { Server } from "../../server/server.js";
import { printDiagnostics } from "../report.js";

/** More than this would push the rest off the screen; `/` has them all. */
const maxServicesShown = 12;

function headline(services: number, url: string, workers: number): string {
  return printable(`Serving ${counted(services, "service")} at ${url}${workers > 1 ? ` with ${workers} workers` : ""}`);
}

/** What follows the headline. */
function greeting({ url, adminUrl, deployment }: Server<ReloadTarget>): string {
  const { services, site, current } = deployment;
  const lines = [""];
  for (const service of services.slice(0, maxServicesShown)) {
    lines.push(
      `  ${service.name}`,
      `    REST  ${url}${openApiPath(service)}`,
      `    SOAP  ${url}${service.soapPath}?wsdl`,
    );
  }
  if (services.length > maxServicesShown) lines.push(`  and ${services.length - maxServicesShown} more`);
  lines.push("", `  Try it   ${url}/docs`);
  const tools = toolsOf(services).length;
  if (tools > 0) lines.push(`  MCP      ${url}${mcpPath} (${counted(tools, "tool")})`);
  lines.push(`  Console  ${adminUrl}/`, `  Health   ${adminUrl}/healthz`);
  for (const [host, { epi }] of current.offline) lines.push(`  Screens  ${epi[0]} (the offline host ${host})`);
  lines.push("");
  const first = firstOperationToTry(services.flatMap(({ operations }) => operations));
  if (first) lines.push(`  ${curlLine(first, url)}`, "");
  const reloading = site.reload === "watch" ? "Saved changes are reloaded." : `SIGHUP reloads (pid ${process.pid}).`;
  return [...lines, `${reloading} Ctrl-C stops.`].map(printable).join("\n");
}

/** Prints the headline as soon as calls are taken, and the rest when the site has been compiled. */
export async function greet(server: Server<ReloadTarget>, workers: number): Promise<void> {
  const { deployment, url } = server;
  const announced = deployment.early?.outline.descriptors.length;
  if (announced !== undefined) console.log(headline(announced, url, workers));
  await deployment.loaded;
  printDiagnostics(deployment.current.diagnostics);
  const { length } = deployment.services;
  console.log((length === announced ? "" : `${headline(length, url, workers)}\n`) + greeting(server));
}
