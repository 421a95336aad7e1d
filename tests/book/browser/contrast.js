// Return the text whose contrast with its background is below WCAG's 4.5 to 1.
() => {
  const channels = (color) => color.match(/[\d.]+/g).map(Number);
  const over = ([r, g, b, a = 1], under) => [r, g, b].map((x, k) => a * x + (1 - a) * under[k]);
  const background = (element) =>
    element
      ? over(channels(getComputedStyle(element).backgroundColor), background(element.parentElement))
      : [255, 255, 255];
  const luminance = (rgb) =>
    rgb
      .map((x) => (x / 255 <= 0.04045 ? x / 255 / 12.92 : ((x / 255 + 0.055) / 1.055) ** 2.4))
      .reduce((sum, x, k) => sum + x * [0.2126, 0.7152, 0.0722][k], 0.05);
  const faint = [];
  for (const element of document.querySelectorAll("article *, .slides *")) {
    const hasText = [...element.childNodes].some((node) => node.nodeType === 3 && node.data.trim());
    const shown = element.closest(".slides") || element.checkVisibility({ visibilityProperty: true });
    if (!hasText || !shown || element.matches(".headerlink")) continue;
    const style = getComputedStyle(element);
    const behind = background(element);
    const ink = over(channels(element instanceof SVGElement ? style.fill : style.color), behind);
    const [dark, light] = [luminance(ink), luminance(behind)].sort((a, b) => a - b);
    if (light / dark < 4.5) faint.push(`${element.tagName}.${element.className}: ${element.textContent.slice(0, 20)}`);
  }
  return [...new Set(faint)].slice(0, 10);
}
