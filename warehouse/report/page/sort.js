// A click on a heading sorts the rows by their `keys`, and another click reverses the order.
for (const table of document.querySelectorAll("table.sorts")) {
  const headings = [...table.tHead.rows[0].cells];
  const rows = [...table.tBodies[0].rows].map((row) => ({ row, keys: JSON.parse(row.dataset.keys) }));

  headings.forEach((heading, column) => {
    heading.querySelector("button").addEventListener("click", () => {
      const first = heading.classList.contains("number") ? "descending" : "ascending";
      const other = first === "ascending" ? "descending" : "ascending";
      const order = heading.getAttribute("aria-sort") === first ? other : first;
      for (const one of headings) one.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", order);
      rows.sort((a, b) => compare(a.keys[column], b.keys[column], order === "ascending" ? 1 : -1));
      table.tBodies[0].append(...rows.map(({ row }) => row));
    });
  });
}

function compare(a, b, direction) {
  if (a === null || b === null) return (a === null) - (b === null);
  return direction * (typeof a === "string" ? a.localeCompare(b) : a - b);
}

if (!document.querySelector("figure")) document.body.classList.add("drawn");
