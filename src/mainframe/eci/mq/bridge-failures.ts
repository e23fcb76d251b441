// What the bridge's error replies mean. It backs a unit of work out before it sends one, unless it has failed itself.
import { cicsConditions } from "../../cobol/cics/conditions.js";
import { functionCodeOf } from "../../cobol/cics/function-codes.js";
import { Failure, type Outcome, type Refusal } from "../../../core/diagnostics/failure.js";
import { linkRefusals } from "../link-refusals.js";
import { refusedSignOn } from "../sign-on.js";
import type { BridgeError } from "./cih.js";

const returnCodes = {
  cicsError: 1,
  mqError: 2,
  bridgeError: 3,
  applicationAbend: 5,
  securityError: 6,
  programNotAvailable: 7,
  bridgeTimeout: 8,
  transactionNotAvailable: 9,
} as const;

/** The MQFB_CICS_* reasons of a bridge error. */
const feedback = { notAuthorized: 402, applicationAbended: 411, deadLetterError: 412, backedOut: 413 } as const;
const feedbackRefusals = new Map([
  [404, "the bridge does not know the unit of work"],
  [405, "the message does not have the queue manager's CCSID, which the address can give as ccsid"],
  [406, "the message does not have the queue manager's encoding"],
  [407, "the bridge took the MQCIH for invalid"],
  [408, "the bridge took the unit of work for invalid"],
  [409, "the COMMAREA's length is not allowed"],
  [410, "the bridge could not start a task for it"],
]);

/** By RESP2. */
const passwordRefusals = new Map<number, Refusal>([
  [3, "expired"],
  [8, "unknown"],
  [19, "revoked"],
]);

/** Of a syncpoint that has failed. Only ASP3 says that it ended in a backout. */
const inDoubtAbend = /^ASP[^3]/;

const conditionOf = (resp: number): string =>
  Object.entries(cicsConditions).find(([, [value]]) => value === resp)?.[0] ?? "";

/** `what` is a program's name, or such as "the commit". */
export function bridgeFailureOf(error: BridgeError, what: string, address: string, isCallers: boolean): Failure {
  const { returnCode, functionCode, compCode, reason, abendCode, text } = error;
  const codes = `ReturnCode ${returnCode}, CompCode ${compCode}, Reason ${reason}`;
  const evidence = { address, reason: [codes, abendCode && `abend ${abendCode}`, text].filter(Boolean).join("; ") };
  const isIn = (command: string): boolean => functionCode === functionCodeOf(command);
  const notRun = (why: string, eciCode: Failure["eciCode"] = "ECI_ERR_TRANSACTION_ABEND"): Failure =>
    new Failure("host-rejected", `The host did not run ${what}: ${why}.`, { outcome: "not-sent", eciCode, evidence });
  const failed = (outcome: Outcome): Failure =>
    new Failure("host-abend", `The host failed while running ${what}.`, {
      outcome,
      eciCode: "ECI_ERR_SYSTEM_ERROR",
      evidence,
    });
  const rolledBack = (): Failure =>
    new Failure("host-abend", "The host has backed the unit of work out.", {
      outcome: "backed-out",
      eciCode: "ECI_ERR_ROLLEDBACK",
      evidence,
    });
  const abended = (): Failure =>
    new Failure("host-abend", `The host abended${abendCode && ` with code ${abendCode}`} while running ${what}.`, {
      outcome: inDoubtAbend.test(abendCode) ? "unknown" : "backed-out",
      abendCode: abendCode || undefined,
      evidence,
    });

  switch (returnCode) {
    case returnCodes.cicsError: {
      const condition = conditionOf(compCode);
      const refusal = isIn("LINK") && linkRefusals.get(condition);
      if (refusal) return notRun(refusal, condition === "NOTAUTH" ? "ECI_ERR_SECURITY_ERROR" : undefined);
      if (condition === "ROLLEDBACK") return rolledBack();
      return failed(isIn("SYNCPOINT") ? "unknown" : "backed-out");
    }
    case returnCodes.mqError:
      return failed("backed-out");
    case returnCodes.bridgeError: {
      const refusal = feedbackRefusals.get(reason);
      if (refusal) return notRun(refusal, "ECI_ERR_SYSTEM_ERROR");
      if (reason === feedback.notAuthorized) return refusedSignOn("wrong", isCallers, address);
      if (reason === feedback.applicationAbended) return abended();
      if (reason === feedback.backedOut) return rolledBack();
      return failed(reason === feedback.deadLetterError ? "backed-out" : "unknown");
    }
    case returnCodes.applicationAbend:
      return abended();
    case returnCodes.securityError:
      if (isIn("LINK")) return notRun("the user may not run it", "ECI_ERR_SECURITY_ERROR");
      if (isIn("START")) return notRun("the user may not have its transaction started", "ECI_ERR_SECURITY_ERROR");
      // In doubt it is the password, since to go on offering that would have the user revoked.
      return refusedSignOn(passwordRefusals.get(reason) ?? "wrong", isCallers, address);
    case returnCodes.programNotAvailable:
      return notRun(linkRefusals.get("PGMIDERR")!);
    case returnCodes.bridgeTimeout:
      return rolledBack();
    case returnCodes.transactionNotAvailable:
      return notRun("its transaction is not defined or is disabled", "ECI_ERR_SYSTEM_ERROR");
    default:
      // The bridge's own abend may have come in the midst of a commit.
      return failed("unknown");
  }
}
