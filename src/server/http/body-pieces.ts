/** Kept apart, a piece of one byte would take a hundred. So each run of this many is joined, if they are small. */
const run = { pieces: 32, smallBytes: 64 * 1024 };

/** A body as it arrives. Large pieces are copied only once it is whole, which the bodies of a flood never are. */
export class BodyPieces {
  bytes = 0;
  count = 0;
  readonly #pieces: Buffer[] = [];
  #runBytes = 0;

  add(piece: Buffer): void {
    this.#pieces.push(piece);
    this.bytes += piece.length;
    this.#runBytes += piece.length;
    if (++this.count % run.pieces !== 0) return;
    if (this.#runBytes < run.smallBytes) this.#pieces.push(unpooled(this.#pieces.splice(-run.pieces), this.#runBytes));
    this.#runBytes = 0;
  }

  joined(mostBytes = Infinity): Buffer {
    const bytes = Math.min(this.bytes, mostBytes);
    return this.count === 1 && bytes === this.bytes ? this.#pieces[0]! : Buffer.concat(this.#pieces, bytes);
  }
}

/** A slice of Node's pool would keep 8 KiB alive. */
function unpooled(pieces: readonly Buffer[], bytes: number): Buffer {
  const buffer = Buffer.allocUnsafeSlow(bytes);
  pieces.reduce((offset, piece) => offset + piece.copy(buffer, offset), 0);
  return buffer;
}
