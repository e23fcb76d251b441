export interface Match<Target> {
  readonly target: Target;
  /** The segments that stood for parameters, still percent-encoded. */
  readonly parameters: readonly string[];
}

class Branch<Target> {
  readonly literals = new Map<string, Branch<Target>>();
  parameter: Branch<Target> | undefined;
  readonly targets = new Map<string, Target>();
}

function decoded(segment: string): string {
  if (!segment.includes("%")) return segment;
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

/** Finds a request's target in a time that depends on the path's length, and not on the number of routes. */
export class Router<Target> {
  /** All that was added, in that order. Of two at one address, the later one counts. */
  readonly routes: { readonly method: string; readonly path: string; readonly target: Target }[] = [];
  readonly #root = new Branch<Target>();
  /** Paths without parameters need no search of the tree: by method, then by path. */
  readonly #fixed = new Map<string, Map<string, Match<Target>>>();
  readonly #methods = new Set<string>();

  /** A segment in braces is a parameter. */
  add(method: string, path: string, target: Target): void {
    this.routes.push({ method, path, target });
    let branch = this.#root;
    for (const segment of path.slice(1).split("/")) {
      if (segment.startsWith("{")) branch = branch.parameter ??= new Branch();
      else {
        const next = branch.literals.get(decoded(segment)) ?? new Branch();
        branch.literals.set(decoded(segment), next);
        branch = next;
      }
    }
    branch.targets.set(method, target);
    this.#methods.add(method);
    if (path.includes("{")) return;
    const paths = this.#fixed.get(method) ?? new Map<string, Match<Target>>();
    this.#fixed.set(method, paths.set(path, { target, parameters: [] }));
  }

  /** Where several routes fit, the one with a literal segment furthest to the left wins. */
  find(method: string, path: string): Match<Target> | undefined {
    const fixed = this.#fixed.get(method)?.get(path);
    if (fixed) return fixed;
    const parameters: string[] = [];
    const target = descend(this.#root, method, path, 1, parameters);
    return target === undefined ? undefined : { target, parameters };
  }

  methodsFor(path: string): string[] {
    return [...this.#methods].filter((method) => this.find(method, path)).sort();
  }
}

function descend<Target>(
  branch: Branch<Target>,
  method: string,
  path: string,
  start: number,
  parameters: string[],
): Target | undefined {
  if (start > path.length) return branch.targets.get(method);
  const slash = path.indexOf("/", start);
  const end = slash < 0 ? path.length : slash;
  const segment = path.slice(start, end);
  const literal = branch.literals.size > 0 ? branch.literals.get(decoded(segment)) : undefined;
  const found = literal && descend(literal, method, path, end + 1, parameters);
  if (found !== undefined || !branch.parameter || segment === "") return found;
  parameters.push(segment);
  const target = descend(branch.parameter, method, path, end + 1, parameters);
  if (target === undefined) parameters.pop();
  return target;
}
