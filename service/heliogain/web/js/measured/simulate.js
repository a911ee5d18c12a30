// A made-up log, to try the view without data. Its heat is the collector's own model less a known share.

const PLANT = { lat: 47.07, lon: 15.44, tilt: 35, azimuth: 180, area: 40 };
const [START, END, STEP_MINUTES] = ["2021-06-01T00:05+01:00", "2021-06-14T23:55+01:00", 5];
const FLOW = 0.012 * PLANT.area; // kg/s
const HEAT_CAPACITY = 4185; // J/(kg K), water
const STEFAN_BOLTZMANN = 5.67e-8; // W/(m² K⁴)
const RADIANS = Math.PI / 180;

export const SIMULATED_SHARE = 0.96;
export const SIMULATED_CONFIG = { ...PLANT, fluid: "water", stamp: "instant" };

const wave = (hour, period) => Math.sin((2 * Math.PI * hour) / period);
const meanTemp = (hour) => 52 + 22 * wave(hour, 101) + 5 * wave(hour - 7, 24) + 0.6 * wave(hour, 2.3);

/** The same noise each time, between −1 and 1. */
function noise(index, channel) {
  return 2 * Math.abs((Math.sin(index * 12.9898 + channel * 78.233) * 43758.5453) % 1) - 1;
}

/** One step's weather on the collectors' plane, under a simple sky with passing clouds. */
function conditions(elevation, azimuth, hour) {
  const [up, level] = [Math.sin(elevation * RADIANS), Math.cos(elevation * RADIANS)];
  const [turn, tilt] = [(azimuth - PLANT.azimuth) * RADIANS, PLANT.tilt * RADIANS];
  const normal = level * Math.cos(turn) * Math.sin(tilt) + up * Math.cos(tilt);
  const projected = (part) => (normal > 0 ? Math.atan(part / normal) / RADIANS : 0);
  const air = 19 + 6 * wave(hour - 8, 24);
  const cloud = Math.min(Math.max(0.8 * wave(hour, 83) + 0.4 * wave(hour, 7.7) - 0.15, 0), 0.95);
  return {
    beam: up > 0 ? 1353 * 0.73 ** (up ** -0.678) * (1 - cloud) * Math.max(normal, 0) : 0,
    diffuse: (120 + 300 * cloud) * Math.max(up, 0),
    incidence_across: projected(level * Math.sin(turn)),
    incidence_along: projected(up * Math.sin(tilt) - level * Math.cos(turn) * Math.cos(tilt)),
    air_temp: air,
    longwave: 0.85 * STEFAN_BOLTZMANN * (air + 273.15) ** 4,
    wind_speed: 2.8 + 0.6 * wave(hour, 5.1),
    mean_temp: meanTemp(hour),
  };
}

export async function simulatedLog(collector, ask) {
  const { lat, lon, tilt, area } = PLANT;
  const sun = await ask({
    path: "v1/sun-position",
    body: { lat, lon, start: START, end: END, step_minutes: STEP_MINUTES },
  });
  const hourOf = (index) => ((index + 1) * STEP_MINUTES) / 60;
  const steps = sun.time.map((_, index) =>
    conditions(sun.apparent_elevation[index], sun.azimuth[index], hourOf(index)),
  );
  const columns = Object.fromEntries(Object.keys(steps[0]).map((name) => [name, steps.map((step) => step[name])]));
  const { power_w_m2: steady, details } = await ask({ path: "v1/efficiency", body: { collector, tilt, ...columns } });

  const row = (step, index) => {
    const warming = (meanTemp(hourOf(index + 0.5)) - meanTemp(hourOf(index - 0.5))) / (60 * STEP_MINUTES);
    const power = SIMULATED_SHARE * (steady[index] - (details.a5 ?? 0) * warming) * area;
    const running = steady[index] > 20;
    const rise = running ? power / (FLOW * HEAT_CAPACITY) : 0;
    const values = [
      running ? 3600 * FLOW * (1 + 0.015 * noise(index, 0)) : 0,
      step.mean_temp - rise / 2 + 0.08 * noise(index, 1),
      step.mean_temp + rise / 2 + 0.08 * noise(index, 2),
      step.air_temp + 0.1 * noise(index, 3),
      step.beam + step.diffuse,
      step.diffuse,
      step.wind_speed,
      step.longwave,
    ];
    return [sun.time[index], ...values.map((value) => value.toFixed(2))].join(",");
  };
  const header = "time,flow [kg/h],t_in [°C],t_out [°C],t_amb [°C],gti [W/m2],dti [W/m2],wind [m/s],longwave [W/m2]";
  return new File([[header, ...steps.map(row), ""].join("\n")], "simulated-log.csv", { type: "text/csv" });
}
