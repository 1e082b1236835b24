// The entry of the lazily loaded script that holds Observable Plot.

import type { Charts } from "../chart-types";
import { draw } from "./draw";
import { exportAs } from "./export";

const stragglerCharts: Charts = { draw, exportAs };
Object.assign(window, { stragglerCharts });
