import { Failure } from "../../../core/diagnostics/failure.js";
import { printable } from "../../../core/diagnostics/printable.js";
import { linkRefusals } from "../link-refusals.js";

export const errorPrefix = "LSOKERR0 ";

/** The two forms that our servers add. */
const abended = /^HOSTFACADE ABEND code=(.{4})/;
const refused = /^HOSTFACADE REFUSED /;

const commandFailed = /^CICS command=(.+) failed, resp=(\w+), resp2=(-?\d+)/;
const badMessage =
  /^(No CICS program name|No input message part|Too many (input )?message parts|Data length cannot|Invalid message part)/;

/** The offline host says why it has abended a program itself. */
export function abendEvidence(text: string, address: string): Failure["evidence"] {
  const reason = / reason=([ -~]{1,266})/.exec(text)?.[1]?.trim();
  return reason ? { address, reason } : { address };
}

/** What a server's error text stands for. Servers roll back before they send one. */
export function failureOfText(errorText: string, program: string, address: string, ownServer: boolean): Failure {
  const text = errorText.startsWith(errorPrefix) ? errorText.slice(errorPrefix.length) : errorText;
  const evidence = { address, reason: printable(text.trim().slice(0, 266)) };
  const notRun = (why: string, eciCode: Failure["eciCode"]): Failure =>
    new Failure("host-rejected", `The host did not run ${program}: ${why}.`, {
      outcome: "not-sent",
      eciCode,
      evidence,
    });

  // HTTP drops the spaces that pad a short code at the end of a header.
  const code = abended.exec(`${text}   `)?.[1];
  if (code !== undefined) {
    const abendCode = printable(code.trim());
    const detail = `The program ${program} abended with code ${abendCode}.`;
    return new Failure("host-abend", detail, {
      outcome: "backed-out",
      abendCode,
      evidence: abendEvidence(text, address),
    });
  }
  if (refused.test(text)) return notRun("its server does not allow the call", "ECI_ERR_SECURITY_ERROR");
  if (badMessage.test(text)) return notRun("the server took the request for invalid", "ECI_ERR_SYSTEM_ERROR");

  const [, command = "", resp = ""] = commandFailed.exec(text) ?? [];
  const refusal = command.startsWith("LINK") ? linkRefusals.get(resp) : undefined;
  if (refusal) return notRun(refusal, resp === "NOTAUTH" ? "ECI_ERR_SECURITY_ERROR" : "ECI_ERR_TRANSACTION_ABEND");
  if (command === "PUT CONTAINER") return notRun("a container could not be made", "ECI_ERR_INVALID_DATA_AREA");
  if (resp === "ROLLEDBACK") {
    const options = { outcome: "backed-out", eciCode: "ECI_ERR_ROLLEDBACK", evidence } as const;
    return new Failure("host-abend", `The host could not commit the work of ${program}.`, options);
  }
  // LegStar's own servers do not look whether their rollback worked.
  const outcome = ownServer ? "backed-out" : "unknown";
  const detail = `The host failed while running ${program}.`;
  return new Failure("host-abend", detail, { outcome, eciCode: "ECI_ERR_SYSTEM_ERROR", evidence });
}
