// The plan being tried, and what the server says of it. explore_sites.js has the ways to change it.
const byId = (id) => document.getElementById(id);
const fromJson = ({ centers, helicopters }) => ({
  centers: new Set(centers),
  helicopters: new Map(Object.entries(helicopters)),
});
const runsPlan = fromJson(start.plan);
const earlier = [];
let plan = runsPlan;
let map;

async function ask(question, { centers, helicopters }) {
  const body = JSON.stringify({ centers: [...centers], helicopters: Object.fromEntries(helicopters) });
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body };
  const response = await fetch(question, request).catch(() => {
    throw new Error("The server does not answer. Start explore again, on the same port.");
  });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

function say(text, isError = false) {
  Object.assign(byId("said"), { textContent: text, className: isError ? "notice" : "" });
}

const sayError = (error) => say(error.message, true);

// `edit` gets a copy of the plan.
function change(edit) {
  const next = structuredClone(plan);
  edit(next);
  goTo(next);
}

function goTo(next, said = "") {
  earlier.push(plan);
  show(next, said);
}

// The figures come first, since the map takes longer. An answer about an older plan is dropped.
async function show(next, said = "") {
  plan = next;
  delete document.body.dataset.drawn;
  closeMenu();
  say(said);
  listSites();
  byId("undo").ariaDisabled = !earlier.length;
  try {
    const figures = await ask("figures", next);
    if (plan !== next) return;
    showFigures(figures);
    const traces = await ask("map", next);
    if (plan !== next) return;
    await redrawMap(map, traces);
    if (plan === next) document.body.dataset.drawn = "";
  } catch (error) {
    if (plan !== next) return;
    byId("share").textContent = "…"; // the last figure is not this plan's
    byId("against").textContent = "";
    sayError(error);
  }
}

const tone = (gain) => (gain > 0 ? "gains" : gain < 0 ? "loses" : "");

function showFigures({ share, gain, against, about, unmet, changes, regions }) {
  byId("share").textContent = share;
  Object.assign(byId("against"), { textContent: against, className: tone(gain) });
  byId("about").textContent = about.join(" ");
  byId("unmet").replaceChildren(...unmet.map((text) => element("p", { className: "notice" }, text)));
  byId("changes").replaceChildren(...changes.map((text) => element("li", {}, text)));
  byId("by-region").hidden = !regions.length;
  byId("regions").tBodies[0].replaceChildren(...regions.map(regionRow));
}

function regionRow({ name, patients, share, change, gain }) {
  const cell = (text, look = "") => element("td", { className: `number ${look}` }, text);
  return element("tr", {}, element("th", {}, name), cell(patients), cell(share), cell(change, tone(gain)));
}

async function makeBestChange() {
  const [asked, button] = [plan, byId("best")];
  if (button.ariaDisabled === "true") return;
  button.ariaDisabled = true;
  say("Trying changes…");
  const best = await ask(`best/${byId("room").value}`, asked).finally(() => (button.ariaDisabled = false));
  if (plan !== asked) return;
  if (best.plan) goTo(fromJson(best.plan), best.said);
  else say(best.said);
}

async function save() {
  const { file } = await ask("save", plan);
  say(`Saved as ${file}. For its own report, run method=evaluate with that file as plan=.`);
}

async function begin() {
  map = await drawMap(start.map);
  map.on("plotly_click", clickOnMap);
  map.on("plotly_relayouting", () => (byId("menu").hidden = true));
  byId("undo").onclick = () => earlier.length && show(earlier.pop());
  byId("reset").onclick = () => plan !== runsPlan && goTo(runsPlan);
  byId("best").onclick = () => makeBestChange().catch(sayError);
  byId("save").onclick = () => save().catch(sayError);
  byId("find").oninput = listSites;
  document.addEventListener("keydown", ({ key }) => key === "Escape" && closeMenu());
  await show(plan);
}
