// Where a place's population and hub code come from: what was typed for this file, then the file, and then memory.

epifan.PlaceFacts = class {
  // For each of the page's keys: its kind in `epifan.remembered`, its value if nobody knows, and the file's own.
  static FACTS = {
    population: { kind: "populations", unknown: null, inFile: (place, source) => source?.population ?? place.population },
    location: { kind: "locations", unknown: "", inFile: (place) => place.values?.location },
  };

  constructor(upload) {
    this.upload = upload;
    this.marks = [];
  }

  // Gives the `value`, whether it `isRemembered` from another file, and whether it `isInFile`.
  find(key, place) {
    const { kind, unknown, inFile } = epifan.PlaceFacts.FACTS[key];
    const typed = this.upload.typed.find((each) => each.key === key && each.name === place.name);
    if (typed) return { value: typed.value };
    const own = inFile(place, this.upload.source);
    if (own) return { value: own, isInFile: true };
    const remembered = epifan.remembered.get(kind, place.name);
    return { value: remembered ?? unknown, isRemembered: remembered !== null };
  }

  valuesOf(place) {
    return Object.fromEntries(Object.keys(epifan.PlaceFacts.FACTS).map((key) => [key, this.find(key, place).value]));
  }

  type(key, name, value) {
    const others = this.upload.typed.filter((each) => each.key !== key || each.name !== name);
    this.upload.typed = [...others, { key, name, value }];
    epifan.remembered.set(epifan.PlaceFacts.FACTS[key].kind, name, value);
    this.upload.keepInTab();
  }

  // Takes what the user has entered in the page's controls as this place's, and marks where any other value came from.
  follow(place) {
    const { page } = this.upload;
    this.marks.forEach((mark) => mark.remove());
    this.marks = [];
    if (!place) return;
    for (const [key, { kind }] of Object.entries(epifan.PlaceFacts.FACTS)) {
      const shown = page.shown.values[key];
      if (page.entered.has(key) && shown !== this.find(key, place).value) this.type(key, place.name, shown);
      const { value, isRemembered, isInFile } = this.find(key, place);
      const { node } = page.controls.controls[key];
      const forget = () => epifan.remembered.forget(kind, place.name);
      if (value !== shown) continue;
      if (isRemembered) this.marks.push(node.appendChild(epifan.remembered.mark(`Remembered for ${place.name}, and not from this file.`, forget)));
      if (isInFile) this.marks.push(node.appendChild(epifan.element("p", { className: "from-file" }, "From the file.")));
    }
  }
};
