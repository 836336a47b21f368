// Appended to a report. It works the table as a user would, and leaves what it saw in the title.
const names = () => [...document.querySelectorAll("#nets tbody tr")].map((row) => row.cells[0].textContent);
const seen = { verdict: document.getElementById("verdict").textContent, first: names().slice(0, 3), rows: names().length };
document.getElementById("next").click();
seen.secondPage = names().length;
document.querySelector("#nets th button").click();
seen.byName = names().slice(0, 2);
const box = document.getElementById("filter");
box.value = "A[3";
box.dispatchEvent(new Event("input"));
seen.filtered = names();
seen.rings = document.querySelectorAll("figure .fault").length;
seen.images = document.images.length;
seen.paper = getComputedStyle(document.body).backgroundColor;
document.title = [...new TextEncoder().encode(JSON.stringify(seen))].join(" ");
