import { statSync } from "node:fs";
import { inspect } from "node:util";
import { Pacer } from "../../compiler/background/pacer.js";
import { BuildCache, cacheFolderFor, digestOf } from "../../core/files/build-cache.js";
import { version } from "../../core/files/version.js";
import type { Site } from "../../core/model/site.js";
import type { Generation } from "../generation.js";
import { compiledHostSettings } from "../reload/compiled-settings.js";
import type { CompiledService } from "../reload/service-set.js";
import { outlineOf, type SiteOutline } from "./outline.js";

const format = 1;
/** A smaller site compiles about as fast as the command loads. */
export const minOutlinedOperations = 100;

/** A digest of all but the sources that decides what a site's descriptors compile to, and which routes they get. */
function keyOf(site: Site): string {
  const { file, services, plugins, authMethods, auth } = site;
  // Two builds may have one version.
  const product = [format, version, statSync(new URL(import.meta.url)).ctimeMs, process.version];
  const settings = [file, services, plugins, authMethods, auth?.issuers.length, compiledHostSettings(site, undefined)];
  return digestOf(inspect([product, settings], { depth: null, maxArrayLength: null, maxStringLength: null }));
}

/** The outlines of the sites that this user has served. Without them, or without room for them, a start is only slower. */
export class OutlineCache {
  /** Of the latest that was read or written, so that an unchanged one is not written again. */
  #digest: string | undefined;

  constructor(private readonly folder?: string) {}

  /** It may be out of date, but it is whole. */
  read(site: Site): SiteOutline | undefined {
    try {
      const key = keyOf(site);
      const [digest, text = ""] = this.#open().readJson<string[]>(`${key}.json`) ?? [];
      if (digest !== digestOf(key, text)) return undefined;
      this.#digest = digest;
      return JSON.parse(text) as SiteOutline;
    } catch {
      return undefined;
    }
  }

  async write(compiled: readonly CompiledService[], { site, router }: Generation): Promise<void> {
    if (compiled.reduce((sum, { service }) => sum + service.operations.length, 0) < minOutlinedOperations) return;
    const pacer = new Pacer();
    const text = JSON.stringify(await pacer.run(outlineOf(compiled, router)));
    await pacer.pause();
    try {
      const key = keyOf(site);
      const digest = digestOf(key, text);
      if (digest === this.#digest) return;
      const cache = this.#open();
      await cache.writeJson(`${key}.json`, [digest, text]);
      this.#digest = digest;
      cache.prune();
    } catch {
      return;
    }
  }

  #open(): BuildCache {
    return new BuildCache(this.folder ?? cacheFolderFor("sites"));
  }
}
