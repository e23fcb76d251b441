import { memoized } from "../../../core/model/memoized.js";
import { isWithin, type Field } from "./field.js";

/** The fields below a root by name, so that finding one costs little however often its name repeats. */
class NameIndex {
  /** Each list is in source order. */
  readonly #byName = new Map<string, Field[]>();
  /** A field's number in source order, and the number after its last descendant's. */
  readonly #ranges = new Map<Field, [start: number, end: number]>();

  constructor(private readonly root: Field) {
    this.#add(root);
  }

  named(name: string): readonly Field[] {
    return this.#byName.get(name.toUpperCase()) ?? [];
  }

  /** Those that are `place` or lie in it, and likewise for `group`. */
  *namedWithin(name: string, place: Field, group: Field): Generator<Field> {
    const fields = this.named(name);
    const [a, b] = [this.#rangeOf(place), this.#rangeOf(group)];
    const [start, end] = [Math.max(a[0], b[0]), Math.min(a[1], b[1])];
    const numberAt = (at: number): number => this.#ranges.get(fields[at]!)![0];
    let [low, high] = [0, fields.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (numberAt(middle) < start) low = middle + 1;
      else high = middle;
    }
    for (let at = low; at < fields.length && numberAt(at) < end; at++) yield fields[at]!;
  }

  #rangeOf(field: Field): [number, number] {
    return this.#ranges.get(field) ?? [0, isWithin(this.root, field) ? Infinity : 0];
  }

  #add(field: Field): void {
    const range: [number, number] = [this.#ranges.size, 0];
    this.#ranges.set(field, range);
    const key = field.name?.toUpperCase();
    if (key !== undefined && !this.#byName.get(key)?.push(field)) this.#byName.set(key, [field]);
    for (const child of field.children) this.#add(child);
    range[1] = this.#ranges.size;
  }
}

export const nameIndexOf = memoized((root: Field): NameIndex => new NameIndex(root));
