// Shows what web_page.py worked out: for each part of the page, its markup at each moment.
const byId = (id) => document.getElementById(id);
const all = (selector) => [...document.querySelectorAll(selector)];
const packed = new Response(Uint8Array.from(atob(byId("data").textContent), (byte) => byte.charCodeAt()));
const [moments, parts] = await new Response(packed.body.pipeThrough(new DecompressionStream("deflate"))).json();
const last = moments.length - 1, topics = all("[data-topic]").map((button) => button.dataset.topic);
let now = 0, topic = null, timer = null, delay = 1000;

function show(number) {
  now = Math.min(Math.max(number, 0), last);
  const { request } = moments[now], before = taxis();
  for (const part of ["heading", "story", "tree", "mountain", "figures"]) byId(part).innerHTML = parts[part][now];
  for (const figure of all("figure")) // On a phone, a wide tree scrolls.
    figure.scrollBy((figure.querySelector(".pickup")?.getBoundingClientRect().x ?? 0) - innerWidth / 2, 0);
  if (!matchMedia("(prefers-reduced-motion: reduce)").matches) glide(before, taxis());
  byId("slider").value = now;
  byId("slider").setAttribute("aria-valuetext", byId("heading").textContent);
  byId("notice").textContent = "";
  for (const section of all("details")) section.open = within(section.dataset, request);
  for (const row of all("[data-request]")) row.setAttribute("aria-current", +row.dataset.request === request);
  const current = document.querySelector('[aria-current="true"]');
  byId("requests").scrollTop = current ? current.offsetTop - byId("requests").clientHeight / 4 : 0;
  explain(topic);
}

function explain(chosen) {
  byId("explanation").innerHTML = chosen ? parts[chosen][now] : "";
  if (chosen && chosen !== topic) byId("why").scrollIntoView({ block: "nearest" });
  topic = chosen;
  for (const tab of all("[data-topic]")) tab.setAttribute("aria-pressed", tab.dataset.topic === topic);
}

// The badge of each taxi in each picture. A badge's title lists its taxis.
function taxis() {
  return new Map(all("figure .taxi").flatMap((badge) => {
    const { x, y, width } = badge.getBBox(), found = { badge, x: x + width / 2, y };
    return badge.firstChild.textContent.match(/\d+/g).map((taxi) => [badge.closest("figure").id + taxi, found]);
  }));
}

function glide(before, after) {
  for (const [taxi, to] of after) {
    const from = before.get(taxi) ?? to, start = `translate(${from.x - to.x}px, ${from.y - to.y}px)`;
    if (Math.hypot(from.x - to.x, from.y - to.y) > 1)
      to.badge.animate({ transform: [start, "none"] }, { duration: 350, easing: "ease-in-out" });
  }
}

function go(number, playing = false) {
  show(number);
  clearTimeout(timer);
  timer = playing && now < last ? setTimeout(() => go(now + 1, true), delay) : null;
  byId("play").textContent = timer ? "Pause" : "Play";
  try {
    history.replaceState(null, "", "#" + moments[now].address);
  } catch {} // Some frames have no address of their own.
}

function followAddress() {
  const wanted = location.hash.slice(1).replace("=", "-");
  const names = (at) => (at.endsRequest ? [at.address, `request-${at.request}`] : [at.address]);
  const found = moments.findIndex((at) => names(at).includes(wanted));
  show(found);
  if (wanted && found < 0) byId("notice").textContent = `This page has no ${wanted}.`;
}

// Go one way (1 or -1) to the first moment that passes a test, or else as far as the page goes.
function seek(way, test) {
  let number = now + way;
  while (moments[number] && !test(moments[number])) number += way;
  go(number);
}

// The outline's sections, outermost first, that hold the request which moving this way runs through.
const within = ({ first, last }, request) => +first <= request && request <= +last;
const ahead = (way) => moments[now].request + (way > 0 && moments[now].endsRequest ? 1 : 0);
const around = (way) => all("details").map((each) => each.dataset).filter((each) => within(each, ahead(way)));

function leave(section, way) {
  const request = way > 0 ? +section.last : section.first - 1;
  seek(way, (at) => at.endsRequest && at.request === request);
}

function stepOver(way) {
  const section = around(way).find(({ first, last, whole }) => !whole && +(way > 0 ? first : last) === ahead(way));
  if (section && moments[now].endsRequest) leave(section, way);
  else seek(way, (at) => at.endsRequest);
}

const MOVES = [ // Keys for back, keys for forwards, and the move.
  [", ArrowLeft PageUp", ". ArrowRight PageDown", (way) => go(now + way)],
  ["[", "]", (way) => seek(way, (at) => at.endsPhase)],
  ["<", ">", (way) => seek(way, (at) => at.endsRequest)],
  ["{", "}", stepOver],
  ["(", ")", (way) => around(way).length && leave(around(way).at(-1), way)],
  ["g Home", "G End", (way) => go(way * last)],
  ["-", "+ =", (way) => (delay = Math.min(Math.max(delay / 2 ** way, 125), 4000))],
];
const KEYS = new Map([
  ...MOVES.flatMap(([back, forwards, move]) => [
    ...back.split(" ").map((key) => [key, () => move(-1)]),
    ...forwards.split(" ").map((key) => [key, () => move(1)]),
  ]),
  ...topics.map((name, place) => [`${place + 1}`, () => explain(name)]),
  [" ", () => go(timer || now < last ? now : 0, !timer)],
  ["i", () => explain(topic ? null : topics[0])],
  ["m", () => byId("mountain").toggleAttribute("hidden")],
  ["L", () => document.documentElement.classList.toggle("dark")],
]);

addEventListener("keydown", (event) => {
  // Many keyboards type [ and { with Alt or AltGr; other chords are the browser's.
  const chord = event.metaKey || (event.altKey ? event.key.length > 1 : event.ctrlKey);
  if (chord || !KEYS.has(event.key) || (event.key === " " && event.target.matches("button, summary"))) return;
  event.preventDefault();
  KEYS.get(event.key)();
});
addEventListener("click", (event) => {
  const button = event.target.closest("button")?.dataset ?? {};
  if (button.key) KEYS.get(button.key)();
  if (button.moment) go(+button.moment);
  if (button.topic) explain(button.topic === topic ? null : button.topic);
});
byId("slider").addEventListener("input", (event) => go(+event.target.value));
addEventListener("hashchange", followAddress);
const dark = matchMedia("(prefers-color-scheme: dark)");
dark.onchange = () => document.documentElement.classList.toggle("dark", dark.matches);
dark.onchange();
followAddress();
