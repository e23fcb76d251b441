import { soundsSecret, type HostArea } from "../../../core/model/host-area.js";
import { itemsIn, type Item } from "../../../core/model/layout.js";
import { isLinkStep, type Service } from "../../../core/model/service.js";

/** A record's sensitive items; or true for text that is sensitive. */
export type Marks = readonly Item[] | true;

function namesIn({ sensitive, container }: HostArea): (string | undefined)[] {
  const marked = sensitive();
  // A record's own name is often DFHCOMMAREA, and FILLER has none.
  const named = (item: Item): (string | undefined)[] =>
    item.name && item.parent ? [item.name] : item.children.flatMap(named);
  return marked === true ? [container] : marked.flatMap(named);
}

export function markedRecordFields(services: readonly Service[]): string[] {
  return services
    .flatMap(({ operations }) => operations.flatMap(({ steps }) => steps))
    .filter(isLinkStep)
    .flatMap(({ areas }) => areas.flatMap(namesIn))
    .filter((name) => name !== undefined);
}

/** What is masked in a site's areas. A field that any operation marks is masked in all, since they share copybooks. */
export class SiteMarks {
  readonly #known = new WeakMap<HostArea, Marks>();
  #names: ReadonlySet<string> | undefined;

  constructor(
    private readonly services: readonly Service[],
    private readonly markedElsewhere: readonly string[] = [],
  ) {}

  of(area: HostArea): Marks {
    if (!this.#known.has(area)) this.#known.set(area, this.#find(area));
    return this.#known.get(area)!;
  }

  #find({ layout, container, sensitive }: HostArea): Marks {
    const names = (this.#names ??= new Set([...markedRecordFields(this.services), ...this.markedElsewhere]));
    const isSecret = (name: string | undefined): boolean =>
      name !== undefined && (names.has(name) || soundsSecret(name));
    const own = sensitive();
    if (own === true || !layout) return own === true || isSecret(container) || [];
    return [...new Set([...own, ...[...itemsIn(layout.root), ...layout.renames].filter(({ name }) => isSecret(name))])];
  }
}
