import { api, token } from "./api.js";
import { h } from "./dom.js";
import { operationOf } from "./format.js";
import { badge } from "./parts.js";

const dialog = document.querySelector("dialog");
const toast = document.querySelector("output");
let toastTimer;

// The second click of a double click, or a key that is held down, would answer a question that nobody has read.
dialog.addEventListener(
  "click",
  (event) => event.detail > 1 && event.target.closest("button") && event.preventDefault(),
);
dialog.addEventListener("keydown", (event) => event.repeat && event.key === "Enter" && event.preventDefault());
// A question belongs to the view that Back has left.
addEventListener("hashchange", () => dialog.close());

function announce(text) {
  toast.textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (toast.textContent = ""), 5000);
}

/** A form that stays, with the reason, if `submit` fails. */
export function form({ title, text, fields, verb, submit, cancel }) {
  async function onsubmit(event) {
    event.preventDefault();
    const [alert, button] = [event.target.querySelector("[role=alert]"), event.target.querySelector(".primary")];
    const values = Object.fromEntries(new FormData(event.target));
    button.disabled = true;
    alert.textContent = "";
    await submit(values).catch((error) => (alert.textContent = error.message));
    button.disabled = false;
  }
  return h(
    "form",
    { onsubmit },
    h("h2", { id: "question" }, title),
    h("p", text),
    fields,
    h("p", { role: "alert" }),
    h(
      "footer",
      cancel && h("button", { type: "button", onclick: (event) => event.detail < 2 && cancel() }, "Cancel"),
      h("button.primary", verb),
    ),
  );
}

function show(content) {
  dialog.replaceChildren(content);
  if (!dialog.open) dialog.showModal();
  dialog.querySelector("input, button").focus();
}

export const tokenQuestion = (page) => ({
  title: "Sign in",
  text: "Give a token that the site file lists under admin.tokens. It is kept until this tab is closed.",
  fields: h("label", "Token", h("input", { name: "token", type: "password", required: true, autocomplete: "off" })),
  verb: "Sign in",
  async submit(values) {
    if (/[^!-~]/.test(values.token.trim())) throw new Error("A token has only ASCII characters, and no spaces.");
    token.set(values.token.trim());
    await api("status").catch((error) => {
      token.forget();
      throw error;
    });
    await page.refresh();
  },
});

function explainRole({ name }) {
  const example = 'admin:\n  tokens:\n    ada: { role: operator, hash: "sha256:…" }';
  return h(
    "form",
    { method: "dialog" },
    h("h2", { id: "question" }, "This needs an operator's token"),
    name === undefined
      ? [
          h(
            "p",
            "This site has no tokens, so the console can only look. Make one with hostfacade secret key, put its hash in the site file, and reload:",
          ),
          h("pre", example),
        ]
      : h("p", `You are signed in as ${name}, who may only look.`),
    h("footer", h("button.primary", "Close")),
  );
}

function ask(page, { path, method, done, fields, ...question }) {
  if (page.status.you.role !== "operator") return show(explainRole(page.status.you));
  const reason = h("label", "Reason, for the audit trail", h("input", { name: "reason", maxlength: 500 }));
  async function submit({ reason, ...values }) {
    await api(path, method, { ...values, reason: reason || undefined });
    dialog.close();
    announce(done);
    await page.refresh();
  }
  show(form({ ...question, fields: [fields, reason], submit, cancel: () => dialog.close() }));
}

/** The second click of a double click may land on a button that the first has uncovered. */
const asking = (page, question) => (event) => event.detail < 2 && ask(page, question);

export const hostTarget = (name) => `host/${encodeURIComponent(name)}`;
export const holdOn = ({ status }, target) => status.holds.find((hold) => hold.target === target);
export const nameOfTarget = (target) =>
  target
    .replace(/^\w+\//, "")
    .split("/")
    .map(decodeURIComponent)
    .join(".");

export function holdBadge(hold) {
  return (
    hold && h("span", { title: `By ${hold.by}${hold.reason ? `: ${hold.reason}` : ""}` }, badge("warn", "on hold"))
  );
}

export function holdButton(page, target) {
  const name = nameOfTarget(target);
  const question = holdOn(page, target)
    ? { verb: "Release", method: "DELETE", text: "Calls go through again.", done: `${name} is released.` }
    : {
        verb: "Hold",
        method: "PUT",
        text: "On every node, new calls get 503 until it is released. Calls in flight finish, and accepted calls wait.",
        done: `${name} is on hold.`,
      };
  const label = `${question.verb} ${name}`;
  const onclick = asking(page, { ...question, path: `holds/${target}`, title: `${label}?` });
  return h("button", { onclick, "aria-label": label }, question.verb);
}

export function settleButton(page, call) {
  const option = (value, title, effect) =>
    h(
      "label.option",
      h("input", { type: "radio", name: "verdict", value, required: true }),
      h("span", h("strong", title), effect),
    );
  const question = {
    title: `Settle this call to ${operationOf(call)}`,
    text:
      call.outcome === "partial"
        ? `Some steps of the request ${call.requestId} are committed. Finish or reverse them on the host first. This cannot be taken back.`
        : `Look for the request ${call.requestId} on the host first. This cannot be taken back.`,
    fields: [
      option("done", "All of the work is done", "A repeat with its key is refused."),
      option("not-done", "None of it stands", "A repeat with its key is sent to the host, from its first step."),
    ],
    verb: "Settle",
    path: `unknown/${call.serial}/verdict`,
    method: "PUT",
    done: "The call is settled.",
  };
  return h("button", { onclick: asking(page, question), "aria-label": `Settle ${call.requestId}` }, "Settle…");
}

export function acceptLossButton(page) {
  const { reason, remedy, consequence } = page.status.storeLoss;
  const question = {
    title: "Accept the loss of the state store?",
    text: `${reason}; ${remedy}. Accepting it holds for every node. ${consequence} Calls that wait in what is left become unknown outcomes. This cannot be taken back.`,
    verb: "Accept the loss",
    path: "store/accept-loss",
    method: "POST",
    done: "The loss is accepted.",
  };
  return h("button", { onclick: asking(page, question) }, "Accept the loss…");
}
