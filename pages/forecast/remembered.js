// What this browser keeps for next week's file. It only ever fills a gap, is marked where it does, and can be forgotten.

(() => {
  const { element, fieldText, lasting } = epifan;

  const LAYOUT = "choices-"; // each layout of a file is stored under its own name, which starts with this

  // Each kind is stored as one object, by the name of a place.
  const KINDS = {
    populations: { title: "Populations", describe: (name, people) => `${name}: ${fieldText(people)}` },
    locations: { title: "Codes for a hub", describe: (name, code) => `${name}: ${code}` },
    handovers: { title: "Answers for Outbreak, with the stay and severity", describe: describeAnswers },
  };

  // Their name is the place's, then what is counted, and then the population, with slashes between.
  function describeAnswers(name, { population, beds }) {
    const place = name.replace(/\/(cases|admissions|deaths)(\/[^/]*)?$/, ", from $1");
    return `${place}: ${fieldText(population)} people, ${fieldText(beds)} beds`;
  }

  const entriesOf = (kind) => Object.entries(lasting.read(kind) ?? {}).filter(([, value]) => value);

  function get(kind, name) {
    return new Map(entriesOf(kind)).get(name) ?? null;
  }

  // An empty value forgets the name.
  function set(kind, name, value) {
    const others = entriesOf(kind).filter(([other]) => other !== name);
    const own = name && value ? [[name, value]] : [];
    lasting.write(kind, Object.fromEntries([...others, ...own]));
  }

  const layout = (name) => lasting.read(LAYOUT + name);

  const setLayout = (name, reading) => lasting.write(LAYOUT + name, reading);

  // Each group has a title, and for each thing in it a text and a function that forgets it.
  function groups() {
    const byPlace = Object.entries(KINDS).map(([kind, { title, describe }]) => ({
      title,
      things: entriesOf(kind).map(([name, value]) => ({ text: describe(name, value), forget: () => set(kind, name, null) })),
    }));
    const layouts = lasting.names().filter((name) => name.startsWith(LAYOUT) && lasting.read(name));
    const things = layouts.map((name) => ({ text: `Files like ${lasting.read(name).file ?? "an earlier one"}`, forget: () => lasting.write(name, null) }));
    return [...byPlace, { title: "How to read a file", things }].filter((group) => group.things.length);
  }

  const announce = () => dispatchEvent(new Event("epifan-forgotten"));

  function forget(kind, name) {
    set(kind, name, null);
    announce();
  }

  // A line for beside a value that came from here.
  function mark(text, onForget) {
    const button = element("button", { type: "button", onclick: onForget }, "Forget");
    return element("p", { className: "remembered" }, `${text} `, button);
  }

  function showAll() {
    const list = element("div", { className: "things" });
    const forgetting = (things) => () => {
      things.forEach((thing) => thing.forget());
      announce();
      fill();
      dialog.querySelector(".close").focus();
    };
    const row = (thing) => {
      const button = element("button", { ariaLabel: `Forget ${thing.text}`, onclick: forgetting([thing]) }, "Forget");
      return element("li", {}, element("span", {}, thing.text), button);
    };
    function fill() {
      const found = groups();
      const sections = found.flatMap(({ title, things }) => [element("h3", {}, title), element("ul", {}, ...things.map(row))]);
      const all = element("button", { onclick: forgetting(found.flatMap((group) => group.things)) }, "Forget all of it");
      list.replaceChildren(...(found.length ? [all, ...sections] : [element("p", {}, "Nothing is kept for your next file.")]));
    }
    fill();
    const title = "Remembered in this browser";
    const about = element("p", {}, "These are kept for your next file, and used only where it does not say otherwise.");
    const ofTheTab = element("p", {}, "This tab also holds your file and scenarios until it is closed, and your browser's history holds links with the counts.");
    const clear = element("button", { onclick: clearEverything }, "Forget all, and empty this tab");
    const dialog = epifan.showDialog("all-remembered", title, element("h2", {}, title), about, list, ofTheTab, clear);
  }

  function clearEverything() {
    groups().forEach((group) => group.things.forEach((thing) => thing.forget()));
    // Only as the page goes, since a reply on its way would be stored again.
    addEventListener("pagehide", () => epifan.session.names().forEach((name) => epifan.session.write(name, null)));
    location.replace(epifan.root + "start");
  }

  epifan.remembered = { entriesOf, get, set, forget, layout, setLayout, mark, isEmpty: () => !groups().length };
  epifan.actions.anywhere.remembered = showAll;
})();
