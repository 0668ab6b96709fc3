// The plan being tried, and what the server says of it. explore_sites.js has the ways to change it.
const MOST_STEPS_KEPT = 200;
const byId = (id) => document.getElementById(id);
const fromJson = ({ centers, helicopters }) => ({
  centers: new Set(centers),
  helicopters: new Map(Object.entries(helicopters)),
});
const toJson = ({ centers, helicopters }) => ({
  centers: [...centers].sort(),
  helicopters: Object.fromEntries([...helicopters].filter(([, count]) => count).sort()),
});
const isSame = (one, other) => JSON.stringify(toJson(one)) === JSON.stringify(toJson(other));
const runsPlan = fromJson(start.plan);
const [earlier, undone] = [[], []];
let plan = runsPlan;
let map;

// The tab's own storage outlives a reload. A browser may refuse it, and the page works without.
function keepWork() {
  const steps = [...earlier, plan].slice(-MOST_STEPS_KEPT).map(toJson);
  try {
    sessionStorage.setItem(start.key, JSON.stringify(steps));
  } catch {}
}

function restoreWork() {
  try {
    earlier.push(...JSON.parse(sessionStorage.getItem(start.key)).map(fromJson));
  } catch {}
  return earlier.pop() ?? runsPlan;
}

async function ask(question, about) {
  const body = JSON.stringify(toJson(about));
  const headers = { "Content-Type": "application/json" };
  const response = await fetch(question, { method: "POST", headers, body }).catch(() => {
    throw new Error(`The server does not answer. Start explore again with --port ${location.port}, and reload this page: your changes are kept.`);
  });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

function say(text, isWarning = false) {
  Object.assign(byId("said"), { textContent: text, className: isWarning ? "notice" : "" });
}

const sayError = (error) => say(error.message, true);

// `edit` gets a copy of the plan.
function change(edit) {
  const next = structuredClone(plan);
  edit(next);
  goTo(next);
}

function goTo(next) {
  if (isSame(next, plan)) return;
  earlier.push(plan);
  undone.length = 0;
  show(next);
}

function step(from, to) {
  if (!from.length) return;
  to.push(plan);
  show(from.pop());
}

// The figures come first, since the map takes longer. An answer about an older plan is dropped.
async function show(next) {
  plan = next;
  keepWork();
  delete document.body.dataset.drawn;
  closeMenu();
  say("");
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
    // What is on the page is of another plan.
    showFigures({ share: "…", against: "", about: [], unmet: [], changes: [], regions: [] });
    await redrawMap(map, []);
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

// A button that waits for the server takes no second click meanwhile.
function onSlowClick(id, waiting, work) {
  const button = byId(id);
  button.onclick = async ({ detail: clicks }) => {
    if (button.ariaDisabled === "true" || clicks > 1) return;
    button.ariaDisabled = true;
    say(waiting);
    await work(plan).catch(sayError);
    button.ariaDisabled = false;
  };
}

async function makeBestChange(asked) {
  const best = await ask(`best/${byId("room").value}`, asked);
  if (plan !== asked) return;
  if (best.plan) goTo(fromJson(best.plan));
  say(best.said, best.fell);
}

async function save(asked) {
  say((await ask("save", asked)).said);
}

function onKey(event) {
  const key = event.key.toLowerCase();
  if (key === "escape") return closeMenu();
  const isTyping = event.target === byId("find") && event.target.value;
  if (!(event.ctrlKey || event.metaKey) || event.altKey || isTyping || !["z", "y"].includes(key)) return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) step(undone, earlier);
  else step(earlier, undone);
}

async function begin() {
  map = await drawMap(start.map);
  map.on("plotly_click", clickOnMap);
  map.on("plotly_relayouting", () => (byId("menu").hidden = true));
  byId("undo").onclick = () => step(earlier, undone);
  byId("reset").onclick = () => goTo(runsPlan);
  onSlowClick("best", "Trying changes…", makeBestChange);
  onSlowClick("save", "Saving the plan and its report…", save);
  byId("find").oninput = listSites;
  document.addEventListener("keydown", onKey);
  await show(restoreWork());
}
