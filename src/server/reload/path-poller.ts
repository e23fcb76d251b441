import { statSync, type Stats } from "node:fs";
import { stat } from "node:fs/promises";

const kinds = {
  moves: { everyMs: 400, stateOf: ({ dev, ino }: Stats) => `${dev}:${ino}` },
  /** Often enough for a file that is still being written not to count as settled. */
  writes: { everyMs: 100, stateOf: ({ dev, ino, size, mtimeMs }: Stats) => `${dev}:${ino}:${size}:${mtimeMs}` },
};

/**
 * Says when a path leads to another file or folder than it did, and on request when that is written to. The system
 * watches what a path led to, and so reports nothing when a link or a folder anywhere above that is swapped.
 */
export class PathPoller {
  #states = new Map<string, string>();
  #timer: NodeJS.Timeout | undefined;
  #isClosed = false;
  readonly #kind: (typeof kinds)[keyof typeof kinds];

  constructor(
    private readonly onChanged: () => void,
    looksFor: keyof typeof kinds,
  ) {
    this.#kind = kinds[looksFor];
  }

  /** Polls these paths and no others. */
  follow(paths: readonly string[]): void {
    this.#states = new Map(paths.map((path) => [path, this.#states.get(path) ?? this.#stateNow(path)]));
    this.#timer ??= setTimeout(() => void this.#poll(), this.#kind.everyMs).unref();
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#timer);
  }

  #stateNow(path: string): string {
    try {
      return this.#kind.stateOf(statSync(path));
    } catch {
      return "";
    }
  }

  async #poll(): Promise<void> {
    const states = this.#states;
    for (const [path, old] of states) {
      const now = await stat(path).then(this.#kind.stateOf, () => "");
      if (this.#isClosed) return;
      states.set(path, now);
      if (now !== old) this.onChanged();
    }
    this.#timer?.refresh();
  }
}
