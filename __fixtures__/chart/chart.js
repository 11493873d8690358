const { PNG } = require('pngjs');

const [BAR, GAP, HEIGHT] = [32, 8, 100];
const COLOUR = [40, 110, 200];

/** A bar chart of percentages, as a PNG file. */
exports.drawChart = (values) => {
  const image = new PNG({ width: values.length * (BAR + GAP) + GAP, height: HEIGHT });
  image.data.fill(255);
  values.forEach((value, index) => {
    for (let y = HEIGHT - value; y < HEIGHT; y++) {
      const start = y * image.width + index * (BAR + GAP) + GAP;
      for (let x = 0; x < BAR; x++) image.data.set(COLOUR, 4 * (start + x));
    }
  });
  return PNG.sync.write(image);
};
