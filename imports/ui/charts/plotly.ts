// Only the kinds of trace that Perseid draws. All of Plotly would be four times the size.
import bar from 'plotly.js/lib/bar';
import Plotly from 'plotly.js/lib/core';
import heatmap from 'plotly.js/lib/heatmap';
import createPlotComponent from 'react-plotly.js/factory';

Plotly.register([bar, heatmap]);

export const Plot = createPlotComponent(Plotly);
