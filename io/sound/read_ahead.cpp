#include "core/base/parallel.hpp"
#include "io/sound/decoder.hpp"

namespace terpsi {
namespace {

class ReadAhead : public SoundDecoder {
 public:
  explicit ReadAhead(std::unique_ptr<SoundDecoder> source) : source_(std::move(source)) {
    stated_seconds = source_->stated_seconds;
    promised_seconds = source_->promised_seconds;
    order();
  }

  DecodedBlock next() override {
    if (given_ == batch_.blocks.size()) {
      if (!coming_.valid()) return {};
      spare_ = std::exchange(batch_, coming_.get());
      given_ = 0;
      first_ = 0;
      if (batch_.blocks.back().count > 0) {
        order();
      } else {
        ends_abruptly = source_->ends_abruptly;
      }
    }
    auto [block, count, damaged] = batch_.blocks[given_++];
    damaged_frames = damaged;
    block.samples = Samples(batch_.samples).subspan(std::exchange(first_, first_ + count), count);
    return block;
  }

 private:
  struct Batch {
    struct Entry {
      DecodedBlock block;  // whose own samples are gone
      std::size_t count;
      int damaged_frames;
    };
    std::vector<Entry> blocks;
    std::vector<float> samples;
  };

  void order() {
    coming_ = in_background([this, batch = std::move(spare_)]() mutable {
      constexpr std::size_t kEnough = 1 << 18;  // to be worth a thread's start
      batch.blocks.clear();
      batch.samples.clear();
      batch.samples.reserve(2 * kEnough);
      for (bool has_ended = false; !has_ended && batch.samples.size() < kEnough;) {
        const DecodedBlock block = source_->next();
        batch.blocks.push_back({block, block.samples.size(), source_->damaged_frames});
        batch.samples.insert(batch.samples.end(), block.samples.begin(), block.samples.end());
        has_ended = block.samples.empty();
      }
      return std::move(batch);
    });
  }

  std::unique_ptr<SoundDecoder> source_;
  Batch batch_, spare_;
  std::size_t given_ = 0;      // of the batch's blocks
  std::size_t first_ = 0;      // the next one's sample
  std::future<Batch> coming_;  // last, so that it ends before what it uses
};

}  // namespace

std::unique_ptr<SoundDecoder> reading_ahead(std::unique_ptr<SoundDecoder> source) {
  return std::make_unique<ReadAhead>(std::move(source));
}

}  // namespace terpsi
