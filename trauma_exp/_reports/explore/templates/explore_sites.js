// Changing the plan: by a menu on the map, or in the lists, which the keyboard reaches.
const MOST_LISTED = 100;
const MOST_OF_A_KIND_IN_MENU = 3;
const SAME_SPOT_PX = 10;
let movingFrom = null; // the heliport that a helicopter is to leave, once another is clicked

const stationed = (site, inPlan = plan) => inPlan.helicopters.get(site.id) ?? 0;
const station = (next, site, more) => next.helicopters.set(site.id, stationed(site, next) + more);
const toggle = (site) => change(({ centers }) => centers.delete(site.id) || centers.add(site.id));
const add = (site, more) => stationed(site) + more >= 0 && change((next) => station(next, site, more));
const button = (text, onclick, more = {}) => element("button", { onclick, ...more }, text);

function move(from, to) {
  change((next) => {
    station(next, from, -1);
    station(next, to, 1);
  });
}

for (const [kind, sites] of [["center", start.centers], ["heliport", start.heliports]]) {
  sites.forEach((site, number) => (site.key = `${kind}-${number}`));
  sites.sort(({ name: a }, { name: b }) => (a > b) - (a < b));
}

function listSites() {
  const focused = document.activeElement.id;
  fillList("center-list", start.centers, centerRow, (site, inPlan) => inPlan.centers.has(site.id));
  fillList("heliport-list", start.heliports, heliportRow, stationed);
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

// The run's own sites come first. Of very many others, those in use and the first few are listed.
function fillList(id, sites, row, isUsed) {
  const wanted = byId("find").value.trim().toLowerCase();
  const found = sites.filter((site) => `${site.name}\n${site.id}`.toLowerCase().includes(wanted));
  const others = found.filter((site) => !isUsed(site, runsPlan));
  const listed = [
    ...found.filter((site) => isUsed(site, runsPlan)),
    ...others.filter((site, number) => number < MOST_LISTED || isUsed(site, plan)),
  ];
  const more = found.length - listed.length;
  const note = more ? `${more.toLocaleString("en")} more: find them by name.` : found.length ? "" : "None found.";
  byId(id)?.replaceChildren(...listed.map(row), element("p", { className: "muted" }, note));
}

function centerRow(site) {
  const box = element("input", { id: site.key, type: "checkbox", checked: plan.centers.has(site.id) });
  box.onchange = () => toggle(site);
  const badge = site.fixed ? [element("span", { className: "badge" }, "fixed")] : [];
  return element("label", { className: "site" }, box, site.name, ...badge);
}

function heliportRow(site) {
  const fewer = { id: `${site.key}-fewer`, ariaLabel: `One fewer at ${site.name}`, ariaDisabled: !stationed(site) };
  const more = { id: `${site.key}-more`, ariaLabel: `One more at ${site.name}` };
  const count = element("b", {}, stationed(site));
  const controls = [button("−", () => add(site, -1), fewer), count, button("+", () => add(site, 1), more)];
  return element("div", { className: "site" }, ...controls, site.name);
}

// Sites often share a spot, as a hospital does with its heliport, so a click offers them all.
function clickOnMap({ points: [point], event }) {
  const heliports = sitesNear(point, start.heliports, stationed);
  if (movingFrom) {
    const to = heliports.find((site) => site !== movingFrom);
    if (to) return move(movingFrom, to);
  }
  closeMenu();
  const centers = sitesNear(point, start.centers, (site) => plan.centers.has(site.id));
  const [menu, frame] = [byId("menu"), byId("where").getBoundingClientRect()];
  menu.replaceChildren(...centers.flatMap(centerChoices), ...heliports.flatMap(heliportChoices));
  menu.hidden = !menu.children.length;
  menu.style.left = `${Math.max(0, Math.min(event.clientX - frame.left + 12, frame.width - menu.offsetWidth))}px`;
  menu.style.top = `${Math.min(event.clientY + 12, innerHeight - menu.offsetHeight) - frame.top}px`;
  menu.querySelector("button")?.focus({ preventScroll: true });
}

// Those in use first, then the nearest.
function sitesNear(point, sites, isUsed) {
  const [west, east] = map.layout.xaxis.range;
  const km = (site) => Math.hypot(site.x - point.x, site.y - point.y);
  const near = sites.filter((site) => km(site) <= (SAME_SPOT_PX * (east - west)) / map.clientWidth);
  return near.sort((a, b) => !isUsed(a) - !isUsed(b) || km(a) - km(b)).slice(0, MOST_OF_A_KIND_IN_MENU);
}

function choices(site, about, ...buttons) {
  const heading = element("p", {}, element("b", {}, site.name), element("span", { className: "muted" }, ` ${about}`));
  return [heading, element("div", { className: "actions" }, ...buttons)];
}

function centerChoices(site) {
  const verb = plan.centers.has(site.id) ? "Close" : "Open";
  return choices(site, site.fixed ? "fixed" : "", button(`${verb} this center`, () => toggle(site)));
}

function heliportChoices(site) {
  const more = button("Add one", () => add(site, 1));
  const fewer = [button("Take one", () => add(site, -1)), button("Move one…", () => pickUp(site))];
  return choices(site, `helicopters: ${stationed(site)}`, more, ...(stationed(site) ? fewer : []));
}

function pickUp(site) {
  closeMenu();
  movingFrom = site;
  say(`Now click the heliport (a triangle) that gets a helicopter from ${site.name}. Esc cancels.`);
}

function closeMenu() {
  if (movingFrom) say("");
  movingFrom = null;
  byId("menu").hidden = true;
}
