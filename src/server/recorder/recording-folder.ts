import { createHash, randomBytes } from "node:crypto";
import { lstat, mkdir, rename, rm, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import type { Logger } from "../../core/telemetry/logger.js";
import { recordingExtension } from "../../sandbox/recordings/format.js";
import { headingText, repeatedAnswerText } from "../../sandbox/recordings/write-recording.js";
import type { ExchangeReport, ExchangeSink, LostExchanges } from "./call-recorder.js";
import type { RecordedExchange } from "./exchanges.js";

/** For one run of the server. A file stays below what the offline host reads. */
export const recordingLimits = { files: 5000, bytes: 64 * 1024 * 1024, fileBytes: 6 * 1024 * 1024, answers: 50 };

const reportEveryMs = 60_000;

interface RequestFile {
  readonly name: string;
  /** The heading and the request. */
  readonly start: string;
  readonly answers: { readonly text: string; times: number }[];
  bytes: number;
  /** How many of its answers are on the disk. */
  written: number;
  /** How many of them have been counted as saved or failed. */
  counted: number;
  /** It was there before this run, and may have been edited. */
  isEarlier: boolean;
}

const namePart = (text: string): string => text.replace(/[^\w@#$-]/g, "_").slice(0, 64);

/** Writes exchanges as recordings, one file for each request. One process of a node does so, for all of them. */
export class RecordingFolder implements ExchangeSink {
  /** Exchanges. A repeat has the answer that its request got last, or a file from an earlier run. */
  readonly counts = { saved: 0, repeated: 0, dropped: 0, failed: 0 };
  readonly path: string;
  readonly #files = new Map<string, RequestFile>();
  readonly #changed = new Set<RequestFile>();
  readonly #reportedAt = new Map<string, number>();
  #bytes = 0;
  #writing: Promise<void> | undefined;

  constructor(
    path: string,
    private readonly logger: Logger,
    private readonly limits = recordingLimits,
  ) {
    this.path = resolve(path);
  }

  take(report: ExchangeReport): void {
    if ("lost" in report) return this.#lose(report);
    const { request, answer } = report;
    const key = createHash("sha256").update(request).digest("hex");
    const known = this.#files.get(key);
    const last = known?.answers.at(-1);
    if (known?.isEarlier || last?.text === answer) {
      // The last answer is given for ever, so its count is written only when another follows it.
      last!.times++;
      this.counts.repeated++;
      return known!.written < known!.answers.length && !known!.isEarlier ? this.#save(known!) : undefined;
    }
    const file = known ?? this.#newFile(report, key);
    const bytes = Buffer.byteLength(known ? answer : file.start + answer);
    const reason = this.#limitPassedBy(file, bytes);
    if (reason) return this.#lose({ lost: 1, result: "dropped", reason });
    this.#files.set(key, file);
    this.#bytes += bytes;
    file.bytes += bytes;
    file.answers.push({ text: answer, times: 1 });
    this.#save(file);
  }

  /** Resolves once all that it has taken is written, or has failed. */
  async written(): Promise<void> {
    await this.#writing;
  }

  #newFile({ program, service, operation, request }: RecordedExchange, key: string): RequestFile {
    const name = [program, operation, key.slice(0, 16)].map(namePart).join(".") + recordingExtension;
    const start = headingText(`${service}.${operation}`, new Date()) + request;
    return { name, start, answers: [], bytes: 0, written: 0, counted: 0, isEarlier: false };
  }

  #limitPassedBy({ answers, bytes }: RequestFile, more: number): string | undefined {
    const { limits } = this;
    if (answers.length === 0 && this.#files.size >= limits.files) return `a run saves at most ${limits.files} files`;
    if (this.#bytes + more > limits.bytes) return `a run saves at most ${limits.bytes} bytes`;
    if (answers.length >= limits.answers) return `a request keeps at most ${limits.answers} answers`;
    return bytes + more > limits.fileBytes ? `a file holds at most ${limits.fileBytes} bytes` : undefined;
  }

  #save(file: RequestFile): void {
    this.#changed.add(file);
    this.#writing ??= this.#writeChanged();
  }

  async #writeChanged(): Promise<void> {
    for (const file of this.#changed) {
      this.#changed.delete(file);
      const { length } = file.answers;
      const fresh = length - file.counted;
      file.counted = length;
      try {
        await this.#write(file, length);
        this.counts[file.isEarlier ? "repeated" : "saved"] += fresh;
      } catch (error) {
        const reason = `the folder cannot be written: ${(error as NodeJS.ErrnoException).code}`;
        this.#lose({ lost: fresh, result: "failed", reason });
      }
    }
    this.#writing = undefined;
  }

  /** By way of another name, so that no reader sees half a file, and no link in the folder is followed. */
  async #write(file: RequestFile, count: number): Promise<void> {
    const path = join(this.path, file.name);
    await mkdir(this.path, { recursive: true });
    file.isEarlier ||= file.written === 0 && (await lstat(path).catch(() => undefined)) !== undefined;
    if (file.isEarlier) return;
    const answers = file.answers
      .slice(0, count)
      .map(({ text, times }, at) => repeatedAnswerText(text, at < count - 1 ? times : 1));
    const temporary = join(this.path, `.${randomBytes(8).toString("hex")}.tmp`);
    try {
      await writeFile(temporary, file.start + answers.join(""), { flag: "wx", mode: 0o600 });
      await rename(temporary, path);
    } catch (error) {
      await rm(temporary, { force: true });
      throw error;
    }
    file.written = count;
  }

  #lose({ lost, result, reason }: LostExchanges): void {
    this.counts[result] += lost;
    if (performance.now() - (this.#reportedAt.get(reason) ?? -Infinity) < reportEveryMs) return;
    this.#reportedAt.set(reason, performance.now());
    this.logger.error({ folder: this.path, reason, [result]: this.counts[result] }, "exchanges are not being recorded");
  }
}
