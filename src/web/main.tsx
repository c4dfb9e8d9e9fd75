import { render } from 'preact';
import { Emblem } from './parts/icon.js';

render(<Emblem name="brand" />, document.getElementById('page') ?? document.body);
