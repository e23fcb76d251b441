import { counted } from "../../core/diagnostics/counted.js";
import { displayPath } from "../../core/diagnostics/format.js";
import { printable } from "../../core/diagnostics/printable.js";
import type { Reload } from "../../server/reload/reloader.js";
import { describeSiteChanges } from "../../server/reload/site-changes.js";
import { printDiagnostics } from "../report.js";

export function reportReload(reload: Reload): void {
  const { services, compiled, removed, sandboxes, siteChanges, isSiteOutdated, outdated, diagnostics } = reload;
  printDiagnostics(diagnostics);
  const changes = [
    ...(compiled.length > 3 ? [counted(compiled.length, "descriptor")] : compiled.map(displayPath)),
    ...removed.map((path) => `${displayPath(path)} (removed)`),
    ...sandboxes.map((host) => `the offline host ${host}`),
    ...describeSiteChanges(siteChanges),
  ];
  const old = [
    ...outdated,
    ...reload.outdatedSandboxes.map((host) => `a program of the offline host ${host}`),
    ...(isSiteOutdated ? ["the site file"] : []),
  ];
  const kept = old.length > 0 ? `, with the last good version of ${old.join(", ")}` : "";
  const serving = `serving ${counted(services.length, "service")}${kept}`;
  console.error(printable(`Reload: ${changes.join(", ") || "no service changed"}; ${serving}`));
}

export function reportFailedReload(error: unknown): void {
  console.error(printable(`Reload failed, and will be tried again: ${(error as Error).message}`));
}
