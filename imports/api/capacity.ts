/** How many there can be of each thing that people set up. */
export const CAPACITY = {
  channels: 500,
  policies: 500,
  monitors: 100_000,
  maintenance: 1000,
  slos: 500,
  statusPages: 1000,
  reportSchedules: 200,
};
