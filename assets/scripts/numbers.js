// Numbers and days as fields show them, and as people type them.

// Shares are shown as percentages. Twelve digits undo the rounding of the multiplication.
epifan.toShown = (value, percent) => (percent && typeof value === "number" ? +(value * 100).toPrecision(12) : value);

epifan.fieldText = (value, percent, useGrouping = true) => {
  const shown = epifan.toShown(value, percent);
  return typeof shown === "number" ? shown.toLocaleString("en-US", { maximumSignificantDigits: 13, useGrouping }) : (shown ?? "");
};

// A field is as wide as its digits, so that none is hidden.
epifan.fillField = (field, text) => {
  field.value = text;
  if (field.inputMode === "decimal") field.style.minWidth = `calc(${Math.min(field.value.length, 18)}ch + 1rem)`;
};

// What is not plainly a number stays text, for the server to refuse in words.
epifan.fromShown = (shown, { percent, unit, limits, headcount, whole, endless } = {}) => {
  const typed = String(shown).normalize("NFKC").trim();
  if (endless && /^(|∞|(for ?)?(life|ever)|lifelong|never)$/i.test(typed)) return endless;
  const [, sign, body, ending = ""] = typed.replace("−", "-").match(/^([-+]?)([\d.,' ’]*\d[.,]?(?:e[-+]?\d+)?) ?(%|k|m|million|thousand)?$/i) ?? [];
  if (!body) return typed;
  const counted = headcount || whole;
  const within = (value) => !limits || (percent ? value / 100 : value) <= limits[1];
  let digits = body.replace(/[' ’](?=\d{3}(\D|$))/g, "");
  if (/^[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?$/.test(digits)) {
    // Fields group by commas themselves, so 1,500 is a thousand and more wherever that is allowed.
    const grouped = digits.replaceAll(",", "");
    digits = counted || within(+grouped) || !/^\d+,\d+$/.test(digits) ? grouped : digits.replace(",", ".");
  } else if (/^[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/.test(digits) && ((counted && !ending) || !/^\d+\.\d+$/.test(digits))) {
    digits = digits.replaceAll(".", "").replace(",", ".");
  } else {
    digits = digits.replace(",", ".");
  }
  const inPercent = percent || unit === "%";
  if (ending === "%" && counted) return typed;
  const scale = { "%": inPercent ? 1 : 0.01, k: 1e3, thousand: 1e3, m: 1e6, million: 1e6 }[ending.toLowerCase()] ?? 1;
  const value = (Number(sign + digits) * scale) / (percent ? 100 : 1);
  if (!Number.isFinite(value) || (scale > 1 && !counted)) return typed;
  return scale === 1 && !percent ? value : +value.toPrecision(12);
};

// A field for a day. Where the scenario has a calendar it takes and shows a date.
epifan.calendar = {
  DAY: 86400000, // milliseconds
  toDate(start, day) {
    return day === "" || !Number.isFinite(+day) ? "" : new Date(Date.parse(start) + Math.floor(day) * this.DAY).toISOString().slice(0, 10);
  },
  toDay(start, date) {
    return date && Math.round((Date.parse(date) - Date.parse(start)) / this.DAY);
  },
};
