// Small inputs to try. All are made up, and each is read as a file of its name would be.

const POLLINATION = `plant,bumblebee,honeybee,hoverfly,mason bee,hawkmoth,beetle,bee-fly,skipper
clover,14,9,3,2,0,0,0,1
knapweed,8,5,6,0,0,1,0,4
foxglove,11,0,0,0,0,0,0,0
hogweed,0,2,17,0,0,9,0,0
apple,3,21,0,7,0,0,1,0
honeysuckle,1,0,0,0,4,0,0,0
primrose,2,0,0,0,0,0,6,0
daisy,0,0,5,0,0,2,0,0
thyme,0,7,0,0,0,0,0,3
`;

const REGULATION = `regulator,target
signal,receptor
receptor,kinase
kinase,activator
kinase,phosphatase
phosphatase,kinase
activator,inhibitor
inhibitor,receptor
activator,switch
switch,switch
switch,enzyme
switch,transporter
enzyme,product
transporter,product
product,repressor
repressor,switch
repressor,growth
`;

// A square, K4, K2,3, a hexagon, K3,3, the cube, K4,4 and the Petersen graph.
const SMALL_GRAPHS = ["Cl", "C~", "D]o", "EhEG", "EFz_", "Gr`HOk", "G?~vf_", "IheA@GUAo", ""];

export const EXAMPLES = [
  { title: "Plants and pollinators", file: "meadow.csv", text: POLLINATION },
  { title: "A directed network", file: "regulation.csv", text: REGULATION, directed: true },
  { title: "Eight small graphs", file: "small.g6", text: SMALL_GRAPHS.join("\n") },
];
