// Only the kinds of trace that Perseid draws. All of Plotly would be four times the size.
import bar from 'plotly.js/lib/bar';
import Plotly from 'plotly.js/lib/core';
import createPlotComponent from 'react-plotly.js/factory';

Plotly.register([bar]);

export const Plot = createPlotComponent(Plotly);
