// Finds entrants as one types. The data is in entries.js, and is only ever shown as text.
"use strict";
(function () {
  const data = window.contestEntries;
  const MOST_SHOWN = 20;
  const CYRILLIC = "АВЕКМНОРСТУХІØ", LATIN = "ABEKMHOPCTYXI0";
  if (!data) return;

  const asName = (text) => text.toUpperCase().replace(/Ё/g, "Е");
  const asCall = (text) => Array.from(text.toUpperCase(), (sign) => LATIN[CYRILLIC.indexOf(sign)] || sign).join("");
  const entries = data.entries.map(([call, stem, names, results, reason]) => (
    { call, stem, names, results, reason, searched: asName(names) }
  ));

  // The very call comes first, then calls that begin so, then all the others.
  function find(typed) {
    const call = asCall(typed), name = asName(typed);
    const distance = (entry) => entry.call === call ? 0 : entry.call.startsWith(call) ? 1 : 2;
    return entries
      .filter((entry) => entry.call.includes(call) || entry.searched.includes(name))
      .sort((one, other) => distance(one) - distance(other));
  }

  function element(tag, className, ...children) {
    const made = document.createElement(tag);
    made.className = className;
    made.append(...children);
    return made;
  }

  const link = (className, words, href) => Object.assign(element("a", className, words), { href });

  function hit(entry, words) {
    const report = `reports/${entry.stem}.html${words.hash}`;
    const links = element("p", "links", link("", words.report, report));
    if (data.certified && entry.results.length) {
      links.append(link("", words.certificate, `certificates/${entry.stem}.html`));
    }
    const locale = words.language.replace("_", "-");
    const results = entry.results.map(([standing, place, score]) => element(
      "div", "result",
      element("span", `medal p${place}`, place),
      element("span", "", data.standings[words.language][standing]),
      element("b", "", score.toLocaleString(locale, { useGrouping: false })),
    ));
    if (entry.reason) results.push(`${words.check_log}: ${data.reasons[words.language][entry.reason]}`);
    const who = element("div", "", link("call", entry.call, report), element("p", "", entry.names), links);
    return element("li", "", who, element("div", "", ...results));
  }

  for (const box of document.querySelectorAll(".search")) {
    const words = box.dataset, input = box.querySelector("input");
    const show = () => {
      const typed = input.value.trim();
      const found = typed ? find(typed) : [];
      const more = found.length > MOST_SHOWN ? ` ${words.more_found}` : "";
      const summary = found.length ? `${words.found} ${found.length}.${more}` : words.nothing;
      box.querySelector("[role=status]").textContent = typed ? summary : "";
      box.querySelector(".hits").replaceChildren(...found.slice(0, MOST_SHOWN).map((entry) => hit(entry, words)));
    };
    input.value = new URLSearchParams(location.search).get("q") || "";
    input.addEventListener("input", show);
    box.querySelector("form").addEventListener("submit", (event) => { event.preventDefault(); input.blur(); });
    window.addEventListener("pageshow", show);  // going back, the browser fills the field in again
    box.hidden = false;
    show();
  }
})();
