// Imports the genesis of the given home, in a process of its own so that its heap can be limited.
import { Application } from '../../runtime/chain/application.ts';
import { Home } from '../../runtime/node/home/home.ts';
import { startChain } from './large-state.js';

const home = new Home(process.argv[2]);
const { application: directory, genesisState: genesisStateFile } = home.paths;
const application = Application.open({ directory, genesisStateFile });
startChain(application, home.readGenesis());
await application.close();
