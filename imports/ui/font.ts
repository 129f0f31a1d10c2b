/** font.css supplies the first. */
export const FONT_FAMILY = '"Inter Variable", system-ui, sans-serif';
