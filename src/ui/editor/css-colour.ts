/** A colour of the kit as `#rrggbb`, for Monaco and Mermaid, which take no CSS variables. The build shortens them. */
export const cssColour = (name: string) =>
  getComputedStyle(document.documentElement)
    .getPropertyValue(name)
    .trim()
    .replace(/^#(\w)(\w)(\w)$/, '#$1$1$2$2$3$3');
