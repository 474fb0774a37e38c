/** `pintail/web`: what a study's own pages are built from. */
export { type Choice, NumberField, Segmented, Select, Switch, save } from './components/controls.tsx';
export { Card, FiguresHead, PageHeader, Stats, Tabs } from './components/layout.tsx';
export { type Figure, Plot } from './components/plot.tsx';
export { Empty, Loaded, Notice } from './components/states.tsx';
export { formatCount, formatTime, plural } from './lib/format.ts';
export { endpoint, get, post, useApi } from './lib/http.ts';
export { href, navigate, type Query, setQuery, useLocation, useQueryState } from './lib/location.ts';
export { plain } from './lib/plotly.ts';
export { COLORS, SERIES_COLORS } from './lib/theme.ts';
