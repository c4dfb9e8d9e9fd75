import { render } from 'preact';
import { Entrance } from './shell/entrance.js';

render(<Entrance />, document.getElementById('page') ?? document.body);
