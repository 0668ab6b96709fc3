// Changing the plan: by a menu on the map, or in the lists, which the keyboard reaches.
const MOST_LISTED = 100;
const MOST_OF_A_KIND_IN_MENU = 3;
const SAME_SPOT_PX = 10;
const TOO_CLOSE_TO_TELL_PX = 1.5;
// Letters that Unicode does not part into a plain letter and an accent.
const PLAIN_LETTERS = { ø: "o", ł: "l", đ: "d", ð: "d", ħ: "h", ı: "i", ß: "ss", æ: "ae", œ: "oe", þ: "th" };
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

// Text as a search compares it: with no case, no accents, and no apostrophes or stops.
function searchable(text) {
  const bare = text.normalize("NFKD").toLowerCase().replace(/[\u0300-\u036f'’.]/g, "");
  return bare.replace(/./g, (letter) => PLAIN_LETTERS[letter] ?? letter);
}

for (const [kind, sites] of [["center", start.centers], ["heliport", start.heliports]]) {
  sites.forEach((site, number) => Object.assign(site, { key: `${kind}-${number}`, words: searchable(`${site.name} ${site.id}`) }));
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
  const wanted = searchable(byId("find").value).split(/[\s,-]+/);
  const found = sites.filter((site) => wanted.every((word) => site.words.includes(word)));
  const others = found.filter((site) => !isUsed(site, runsPlan));
  const listed = [
    ...found.filter((site) => isUsed(site, runsPlan)),
    ...others.filter((site, number) => number < MOST_LISTED || isUsed(site, plan)),
  ];
  const more = found.length - listed.length;
  const note = more ? `${more.toLocaleString("en")} more: find them by name.` : found.length ? "" : "None found.";
  byId(id)?.replaceChildren(...listed.map(row), element("p", { className: "muted" }, note));
}

const standing = (site) => (site.external ? "a neighbor's" : site.fixed ? "fixed" : "");
const badges = (site) => (standing(site) ? [element("span", { className: "badge" }, standing(site))] : []);

function centerRow(site) {
  const box = element("input", { id: site.key, type: "checkbox", checked: plan.centers.has(site.id) });
  box.onchange = () => toggle(site);
  return element("label", { className: "site" }, box, site.name, ...badges(site));
}

function heliportRow(site) {
  const fewer = { id: `${site.key}-fewer`, ariaLabel: `One fewer at ${site.name}`, ariaDisabled: !stationed(site) };
  const more = { id: `${site.key}-more`, ariaLabel: `One more at ${site.name}` };
  const count = element("b", {}, stationed(site));
  const controls = [button("−", () => add(site, -1), fewer), count, button("+", () => add(site, 1), more)];
  return element("div", { className: "site" }, ...controls, site.name, ...badges(site));
}

// Sites often share a spot, as a hospital does with its heliport, so a click offers them all.
function clickOnMap({ points: [point], event }) {
  const from = movingFrom;
  const heliports = sitesNear(point, event, start.heliports);
  if (from && heliports.length) {
    const meant = heliports.filter(({ px }) => px <= heliports[0].px + TOO_CLOSE_TO_TELL_PX);
    const targets = meant.map(({ site }) => site).filter((site) => site !== from);
    if (targets.length === 1) return move(from, targets[0]);
    if (targets.length) return openMenu(event, targets.flatMap((site) => targetChoices(from, site)));
  }
  closeMenu();
  const centers = sitesNear(point, event, start.centers);
  const offered = (near) => near.slice(0, MOST_OF_A_KIND_IN_MENU).map(({ site }) => site);
  openMenu(event, [...offered(centers).flatMap(centerChoices), ...offered(heliports).flatMap(heliportChoices)]);
}

function openMenu(event, entries) {
  const [menu, frame] = [byId("menu"), byId("where").getBoundingClientRect()];
  menu.replaceChildren(...entries);
  menu.hidden = !entries.length;
  menu.style.left = `${Math.max(0, Math.min(event.clientX - frame.left + 12, frame.width - menu.offsetWidth))}px`;
  menu.style.top = `${Math.min(event.clientY + 12, innerHeight - menu.offsetHeight) - frame.top}px`;
  menu.querySelector("button")?.focus({ preventScroll: true });
}

// The sites around the point that plotly names, the nearest to the pointer first. That point alone
// would not do: a large marker wins over a small one that is right under the pointer.
function sitesNear(point, { clientX, clientY }, sites) {
  const box = map.querySelector(".nsewdrag").getBoundingClientRect();
  const [[west, east], [, north]] = [map.layout.xaxis.range, map.layout.yaxis.range];
  const kmInPx = (east - west) / box.width;
  const pointer = { x: west + (clientX - box.left) * kmInPx, y: north - (clientY - box.top) * kmInPx };
  const px = (site, to) => Math.hypot(site.x - to.x, site.y - to.y) / kmInPx;
  return sites
    .filter((site) => Math.min(px(site, point), px(site, pointer)) <= SAME_SPOT_PX)
    .map((site) => ({ site, px: px(site, pointer) }))
    .sort((a, b) => Math.round(a.px) - Math.round(b.px) || isInUse(b.site) - isInUse(a.site));
}

const isInUse = (site) => (site.key.startsWith("center") ? plan.centers.has(site.id) : stationed(site) > 0);

function choices(site, about, ...buttons) {
  const heading = element("p", {}, element("b", {}, site.name), element("span", { className: "muted" }, ` ${about}`));
  return [heading, element("div", { className: "actions" }, ...buttons)];
}

function centerChoices(site) {
  const verb = plan.centers.has(site.id) ? "Close" : "Open";
  return choices(site, standing(site), button(`${verb} this center`, () => toggle(site)));
}

function heliportChoices(site) {
  const more = button("Add one", () => add(site, 1));
  const fewer = [button("Take one", () => add(site, -1)), button("Move one…", () => pickUp(site))];
  return choices(site, `${standing(site)} helicopters: ${stationed(site)}`, more, ...(stationed(site) ? fewer : []));
}

function targetChoices(from, site) {
  return choices(site, `helicopters: ${stationed(site)}`, button("Move it here", () => move(from, site)));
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
