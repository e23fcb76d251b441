import type { Doubt } from "../../../../../mainframe/cobol/analysis/findings.js";
import { block, indented, scalar } from "../../../drafts/draft.js";
import { cited } from "../../citation.js";
import { menuOn } from "../search/controls.js";
import type { ScreenEntrance } from "../search/entrances.js";
import type { ScreenJob } from "../search/screen-search.js";
import { mapOf } from "../terminal/screen-buffer.js";
import { screenNameOf } from "./flow-steps.js";

/** The keys of the site file that give a sign-on its user. Their defaults are no one's, and only let the file load. */
export const signOnHostLines = ['user: "${HOST_USER:-NOBODY}"', 'password: "${HOST_PASSWORD:-UNSET}"'];

/** The service's `signon`. Empty without one. */
export function signOnLines({ transaction, span, map, signOn, starts }: ScreenEntrance): string[] {
  if (!signOn) return [];
  const { user, password, move } = signOn;
  const menus = starts.map(screenNameOf);
  return block("signon", [
    cited(`- { run: ${scalar(transaction)}, expect: ${scalar(map.name)} }`, span),
    cited(`- type: { ${scalar(user.name!)}: $user, ${scalar(password.name!)}: $password }`, password.span),
    ...indented([`press: ${move.key}`, `expect: ${menus.length > 1 ? `[${menus.join(", ")}]` : menus[0]}`]),
  ]);
}

/** What a person must supply for a sign-on, and know about it. */
export function signOnChoice({ transaction, starts }: ScreenEntrance): string {
  const menus = starts.map(screenNameOf).join(" and ");
  const fork =
    starts.length > 1 ? ` The user's record decides between ${menus}, and only that menu's operations work.` : "";
  return `Transaction ${transaction} signs on. Set HOST_USER and HOST_PASSWORD to those of a user of the application.${fork}`;
}

/** Where a sign-on has several menus, most users are taken to get the longest. */
export function signOnDoubtsOf({ starts }: ScreenEntrance, { navigation, arrival }: ScreenJob): Doubt[] {
  const { screen, span } = navigation[0]?.from ?? arrival.best;
  const [usual] = starts.toSorted((a, b) => menuOn(b.best.screen).length - menuOn(a.best.screen).length);
  if (usual!.best.screen.shows === screen.shows) return [];
  const text = `The sign-on leads to ${mapOf(screen)!.name} only for some users, and the source does not say whether the host's user is one.`;
  return [{ text, span }];
}
