import data from './data.json' with { type: 'json' };
import again from './data.json' with { type: 'json' };
