// Comfort only: every form works without this. It keeps a draft, counts serials on, and lets Enter move on.
"use strict";

const PREFIX = "logrobot ";
const KEPT_MILLISECONDS = 14 * 24 * 3600 * 1000;
const form = document.querySelector("form[data-draft]");

const rows = () => [...form.querySelectorAll(".row")];
const isTick = (field) => field.type === "checkbox" || field.type === "radio";
const fields = () => [...form.querySelectorAll("input, select, textarea")].filter((field) => field.type !== "hidden");

function save() {
  const values = {};
  for (const field of fields()) {
    values[field.name] ??= [];
    if (!isTick(field) || field.checked) values[field.name].push(field.value);
  }
  const draft = { id: form.elements.draft.value, at: Date.now(), rows: rows().length, values };
  try {
    localStorage.setItem(PREFIX + form.dataset.draft, JSON.stringify(draft));
  } catch {
    // The storage is full or forbidden. The form itself still works.
  }
}

// Forgets the drafts that are old or were sent, and gives this form's.
function load() {
  try {
    for (const key of Object.keys(localStorage).filter((key) => key.startsWith(PREFIX))) {
      const draft = JSON.parse(localStorage.getItem(key));
      if (draft.id === form.dataset.sent || Date.now() - draft.at > KEPT_MILLISECONDS) localStorage.removeItem(key);
    }
    return JSON.parse(localStorage.getItem(PREFIX + form.dataset.draft));
  } catch {
    return null;
  }
}

function restore(draft) {
  for (let number = rows().length + 1; number <= draft.rows; number++) {
    const last = rows().pop();
    const row = last.cloneNode(true);
    row.id = "qso-" + number;
    row.firstElementChild.textContent = row.firstElementChild.textContent.replace(/\d+/, number);
    last.after(row);
  }
  for (const number of draft.values.dupe ?? []) {
    const tick = document.getElementById("dupe").content.cloneNode(true);
    tick.querySelector("input").value = number;
    rows()[number - 1].append(tick);
  }
  for (const field of fields()) {
    const kept = draft.values[field.name];
    if (kept && isTick(field)) field.checked = kept.includes(field.value);
    else if (kept?.length) field.value = kept.shift();
  }
  form.elements.draft.value = draft.id;
  const notice = form.querySelector(".restored");
  notice.hidden = false;
  notice.querySelector("button").addEventListener("click", (event) => {
    if (!confirm(event.target.dataset.sure)) return;
    localStorage.removeItem(PREFIX + form.dataset.draft);
    location.reload();
  });
}

// Only in the rows below that are still unused.
function countOn(changed) {
  if (!/^\d{1,5}$/.test(changed.value)) return;
  let serial = Number(changed.value);
  const all = rows();
  for (const row of all.slice(all.indexOf(changed.closest(".row")) + 1)) {
    if (row.querySelector("[name=time]").value) return;
    row.querySelector(`[name="${changed.name}"]`).value = String(++serial).padStart(3, "0");
  }
}

// To the next field that must be typed. After the last one, Enter adds rows, as it does with no script.
function moveOn(event) {
  if (event.key !== "Enter" || event.target.tagName !== "INPUT" || !event.target.closest(".row")) return;
  const inputs = [...form.querySelectorAll(".row .box input")];
  const next = inputs.slice(inputs.indexOf(event.target) + 1).find((input) => !input.value && !input.placeholder);
  if (next) {
    event.preventDefault();
    next.focus();
  }
}

if (form) {
  const draft = load();
  if (!("fresh" in form.dataset)) save();
  else if (draft) restore(draft);
  form.addEventListener("input", (event) => {
    if ("serial" in event.target.dataset && event.target.closest(".row")) countOn(event.target);
    save();
  });
  form.addEventListener("keydown", moveOn);
}
