// Steps through a trace. Everything is inserted as text, never as markup.
"use strict";

const element = (id) => document.getElementById(id);
const { pattern, text, full, brief } = JSON.parse(element("data").textContent);
const slider = element("slider");
let events, rows, current;

function highlight(id, characters, [start, end], style) {
  const mark = document.createElement("mark");
  mark.className = style;
  mark.textContent = characters.slice(start, end).join("");
  element(id).replaceChildren(characters.slice(0, start).join(""), mark, characters.slice(end).join(""));
}

const stepsOf = ({ steps }) => (steps.length > 1 ? `${steps[0]}–${steps.at(-1)}` : steps.join(""));

const inWords = ({ span, title }) => (span ? `${pattern.slice(...span).join("")} ${title}` : title);

function list() {
  events = element("brief")?.checked ? brief : full;
  element("events").replaceChildren();
  rows = events.map((event, index) => {
    const row = element("events").insertRow();
    row.className = event.kind;
    const cells = events === full ? [event.section, stepsOf(event), event.kind, event.title] : [inWords(event)];
    for (const value of [`at ${event.position}`, ...cells]) row.insertCell().textContent = value;
    row.addEventListener("click", () => show(index));
    return row;
  });
  slider.max = events.length - 1;
  current = 0;
  show(0);
}

function show(index) {
  rows[current].classList.remove("current");
  current = Math.max(0, Math.min(index, events.length - 1));
  const event = events[current];
  const start = events.slice(0, current + 1).findLast(({ kind }) => kind === "attempt")?.position ?? 0;
  highlight("pattern", pattern, event.span ?? [0, pattern.length], "fault");
  highlight("text", text, [Math.min(start, event.position), event.position], "read");
  const where = event.section ? `${event.section} ${event.title}, ${stepsOf(event)}` : inWords(event);
  element("step").textContent = event.kind && events === full ? `${where} (${event.kind})` : where;
  const captures = event.captures.map((span, i) => `${i + 1}: ${span ? `"${text.slice(...span).join("")}"` : "unset"}`);
  element("captures")?.replaceChildren(captures.join("   "));
  element("counter").textContent = `${current + 1} of ${events.length}`;
  slider.value = current;
  rows[current].classList.add("current");
  const log = document.querySelector(".log");
  log.scrollTop = rows[current].offsetTop - log.clientHeight / 2;
}

const moves = { first: () => 0, previous: () => current - 1, next: () => current + 1, last: () => Infinity };
const keys = { Home: "first", ArrowLeft: "previous", ArrowRight: "next", End: "last" };
for (const [id, move] of Object.entries(moves)) element(id).addEventListener("click", () => show(move()));
document.addEventListener("keydown", (event) => {
  if (!keys[event.key]) return;
  event.preventDefault();
  show(moves[keys[event.key]]());
});
slider.addEventListener("input", () => show(Number(slider.value)));
element("brief")?.addEventListener("change", list);
list();
show(Number(location.hash.slice(1)) - 1 || 0);
