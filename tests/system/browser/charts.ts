export const STATES = 'State over time';
export const TIMES = 'Response time by phase';

/** What Plotly has drawn: the range of time, and the number of marks in each trace. */
export function drawn(page, label) {
  return page
    .getByRole('figure', { name: label })
    .locator('.js-plotly-plot')
    .evaluate(({ data, layout }) => ({
      range: layout.xaxis.range,
      marks: Object.fromEntries(data.map(({ name, x }) => [name, x.length])),
    }));
}
