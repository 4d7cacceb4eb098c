// The peer: VLC's binaural renderer, turning and decoding 128-frame blocks at 48 kHz with a new pose for each.
// Usage: libspatialaudio HRTF.sofa ORDER. Prints its speed in multiples of real time, on the last line.
#include <spatialaudio/Ambisonics.h>

#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <vector>

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const unsigned order = std::atoi(argv[2]), rate = 48000, block = 128, seconds = 10;
  unsigned tail = 0;
  CBFormat field;
  CAmbisonicProcessor rotator;
  CAmbisonicBinauralizer decoder;
  if (!field.Configure(order, true, block) || !rotator.Configure(order, true, block, 0) ||
      !decoder.Configure(order, true, rate, block, tail, argv[1]))
    return 1;

  std::vector<float> noise(block), left(block), right(block);
  for (float& sample : noise) sample = std::rand() / float(RAND_MAX) - 0.5f;
  float* ears[] = {left.data(), right.data()};

  const std::clock_t start = std::clock();
  for (unsigned i = 0; i < seconds * rate / block; i++) {
    for (unsigned c = 0; c < field.GetChannelCount(); c++) field.InsertStream(noise.data(), c, block);
    rotator.SetOrientation(Orientation(i * 0.002f, 0.2f, 0.1f));
    rotator.Refresh();
    rotator.Process(&field, block);
    decoder.Process(&field, ears);
  }
  std::printf("%.2f\n", seconds / (double(std::clock() - start) / CLOCKS_PER_SEC));
}
