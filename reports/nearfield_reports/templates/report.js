const byId = (id) => document.getElementById(id);
const rows = [...document.querySelectorAll("details")];

function filter() {
  const text = byId("search").value.toLowerCase();
  for (const row of rows) {
    const chosen = ["method", "outcome"].every((key) => ["", row.dataset[key]].includes(byId(key).value));
    row.hidden = !(chosen && row.firstElementChild.textContent.toLowerCase().includes(text));
  }
  for (const family of document.querySelectorAll(".family")) {
    family.hidden = !family.querySelector("details:not([hidden])");
  }
  byId("shown").value = `${rows.filter((row) => !row.hidden).length} of ${rows.length} shown`;
}

// A link must reach its requirement even where a filter hides it.
function reveal() {
  const target = byId(location.hash.slice(1));
  if (!target) return;
  if (target.hidden) {
    byId("filters").reset();
    filter();
  }
  target.open = true;
  target.scrollIntoView();
}

byId("filters").hidden = false;
byId("filters").addEventListener("input", filter);
byId("filters").addEventListener("submit", (event) => event.preventDefault());
addEventListener("hashchange", reveal);
filter();
reveal();
