"use strict";
sections.push({
  id: "gains",
  title: "Who gains",
  applies: report => report.comparison?.length > 0,
  draw(section, { comparison, rules }) {
    const end = sign => rule => rule.ends.filter(({ gain }) => sign * gain > 0).map(({ name, gain }) => `${name} (${amount(gain)})`)[0] ?? "–";
    section.append(
      note(`Against ${rules[0].name}, counting the uplift that each rule pays. gains.csv has every resource.`),
      table([
        { title: "Rule", value: rule => rule.name, colour: ({ name }) => rules.find(rule => rule.name === name).colour },
        { title: "Uplift above the hull's", value: rule => rule.aboveHull ?? NaN, format: amount },
        { title: "Load gains", value: rule => rule.loadGain, format: amount },
        { title: "Gains most", value: end(1) },
        { title: "Loses most", value: end(-1) },
      ], comparison));
  },
});
