import { soundsSecret } from "../../core/model/host-area.js";
import type { Service } from "../../core/model/service.js";
import type { TerminalHistory } from "../../core/model/terminal-use.js";
import { withoutSecrets } from "../flows/terminal-history.js";

/** Of `MAP/FIELD[2]`, `FIELD`. */
const bareName = (name: string): string => name.replace(/^.*\/|\[\d+\]$/g, "").toUpperCase();

/** A BMS name is too short for hyphens, so `NEWPIN` and `PASSWD2` are words run together. */
const soundsSecretInMap = (name: string): boolean => soundsSecret(name) || /PASS|PSW|PWD|PIN|CVV|SSN/.test(name);

export function markedScreenFields(services: readonly Service[]): string[] {
  return services
    .flatMap(({ operations }) => operations.flatMap(({ steps }) => steps))
    .flatMap((step) => ("navigation" in step ? [...step.navigation.screens.sensitive] : []))
    .map((field) => bareName(field.name));
}

/** Takes out of a terminal's history what only the whole site knows to be sensitive, before that is stored. */
export class HistoryMasker {
  #marked: ReadonlySet<string> | undefined;

  constructor(
    private readonly services: readonly Service[],
    private readonly keepsValues: boolean,
    private readonly markedElsewhere: readonly string[] = [],
  ) {}

  masked(history: TerminalHistory): TerminalHistory {
    const secrets: string[] = [];
    const turns = history.turns.map((turn) => {
      const fields = Object.entries(turn.fields).map(([name, value]): [string, string] => {
        if (!this.#isSensitive(name)) return [name, value];
        secrets.push(value);
        return [name, "***"];
      });
      return { ...turn, fields: Object.fromEntries(fields) };
    });
    return { ...history, turns: withoutSecrets(turns, secrets) };
  }

  /** A screen's field that any operation marks is masked on every map. A flow's members have their own marks. */
  #isSensitive(name: string): boolean {
    if (!this.keepsValues) return true;
    if (!name.includes("/")) return false;
    this.#marked ??= new Set([...markedScreenFields(this.services), ...this.markedElsewhere]);
    return this.#marked.has(bareName(name)) || soundsSecretInMap(bareName(name));
  }
}
