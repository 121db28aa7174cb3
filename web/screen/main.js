// Opens the screen, and gives each state to the view that is in sight.
import { byId, setText } from "common/dom";
import { Alarms } from "screen/alarms";
import { Annunciator } from "screen/annunciator";
import { ask, follow } from "screen/api";
import { Health } from "screen/health";
import { Lobes } from "screen/lobes";
import { Now } from "screen/now";
import { Part } from "screen/part";
import { remembered, sentence, setUnit, unit } from "screen/words";

/** @param {string} id */
const dialog = (id) => /** @type {HTMLDialogElement} */ (byId(id));

/** How a view talks to the operator. */
const desk = {
  /** Says so if the work fails. @param {Promise<unknown>} work */
  report: (work) => {
    work.catch(({ message }) => {
      setText("toast", `▲ That was not done. ${sentence(message)}`);
      setTimeout(() => setText("toast", ""), 6000);
    });
  },
  /** @param {string} question @param {string} action @returns {Promise<boolean>} */
  confirm: (question, action) => {
    setText("confirm-question", question);
    setText("confirm-action", action);
    Object.assign(dialog("confirm"), { returnValue: "" }).showModal();
    return new Promise((answer) => {
      dialog("confirm").onclose = () => answer(dialog("confirm").returnValue === "yes");
    });
  },
};

/** @typedef {typeof desk} Desk */

const annunciator = new Annunciator(desk.report);
const views = {
  now: new Now(),
  part: new Part(desk),
  lobes: new Lobes(),
  alarms: new Alarms(desk),
  health: new Health(),
};
const names = /** @type {(keyof typeof views)[]} */ (Object.keys(views));
/** @type {import("screen/api").State | undefined} */
let last;

const inSight = () => names.find((name) => location.hash === `#${name}`) ?? "now";

function turnPage() {
  for (const name of names) {
    byId(name).hidden = name !== inSight();
    byId(`to-${name}`).ariaCurrent = name === inSight() ? "page" : null;
  }
  document.body.dataset.view = inSight();
  if (last && document.body.dataset.look !== "stale") views[inSight()].show(last);
}

/** @param {string | null} name */
function useUnit(name) {
  setUnit(name);
  /** @type {HTMLInputElement} */ (byId(`unit-${unit.name}`)).checked = true;
  for (const label of document.querySelectorAll(".unit")) label.textContent = unit.name;
  for (const name of names) views[name].redraw();
}

addEventListener("hashchange", turnPage);
addEventListener("keydown", ({ key, target, ctrlKey, altKey, metaKey }) => {
  const isTyping = target instanceof Element && target.matches("input[type=text], select, dialog *");
  const name = names[Number(key) - 1];
  if (name && !isTyping && !ctrlKey && !altKey && !metaKey) location.hash = name;
});
for (const name of ["mm", "in"])
  byId(`unit-${name}`).addEventListener("change", () => useUnit(remembered("unit", name) ?? name));
byId("login-form").addEventListener("submit", (event) => {
  event.preventDefault();
  ask("login", "POST", { token: /** @type {HTMLInputElement} */ (byId("token")).value }).catch(({ message }) => {
    setText("login-note", `▲ ${sentence(message)}`);
  });
});
useUnit(remembered("unit"));
turnPage();

follow(
  (state) => {
    last = state;
    annunciator.show(state, views.alarms.entries.data ?? []);
    if (dialog("login").open) dialog("login").close();
    setText("machine", state.machine);
    setText("title", `${byId("pill").textContent} · ${state.machine} · lobewatch`);
    views.alarms.entries.update("alarms", state, "alarms", 200);
    views.now.trend.add(state);
    if (!document.hidden) views[inSight()].show(state);
  },
  (needsToken) => {
    annunciator.showSilence(last?.t);
    views.now.showSilence();
    setText("title", "✕ No link · lobewatch");
    if (needsToken && !dialog("login").open) dialog("login").showModal();
  },
);
