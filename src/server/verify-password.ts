import type { VerifyPassword } from "./auth/host-users.js";
import { Failure } from "../core/diagnostics/failure.js";
import { capabilitiesOf } from "../mainframe/eci/capabilities.js";
import type { Navigation } from "../core/model/flow.js";
import type { Service } from "../core/model/service.js";
import { trySignon } from "../runtime/flows/try-signon.js";
import type { Generation } from "./generation.js";

function signonAt(host: string, services: readonly Service[]): Navigation | undefined {
  const steps = services.flatMap(({ operations }) => operations).flatMap((operation) => operation.steps);
  return steps.flatMap((step) =>
    "navigation" in step && step.host === host && step.navigation.signon ? step.navigation : [],
  )[0];
}

/** A check whose outcome is unknown counts as a wrong password. */
const unsent = { outcome: "not-sent" } as const;

/** Asks the host of `auth.host`: its password program where it can have one, and else its sign-on screen. */
export function passwordVerifier(
  latest: () => Pick<Generation, "site" | "hosts" | "services" | "startQueue">,
): VerifyPassword {
  return async function verify(credentials, name): ReturnType<VerifyPassword> {
    const { site, hosts, services, startQueue } = latest();
    const host = site.hosts.get(name);
    if (!host)
      throw new Failure("host-unavailable", "A reload has just removed the host that checks passwords.", unsent);
    if (capabilitiesOf(host).passwords) return hosts.programs(name).verifyPassword(credentials);
    // Any service may have the first signon.
    if (startQueue) return startQueue.wait().then(() => verify(credentials, name));
    const navigation = signonAt(name, services);
    if (!navigation)
      throw new Failure("host-rejected", "No service has a signon by which to check a password.", unsent);
    return trySignon(hosts.terminals(name), navigation, credentials);
  };
}
