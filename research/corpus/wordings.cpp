#include "research/corpus/wordings.hpp"

#include <set>

#include "core/text/words.hpp"

namespace terpsi {

std::vector<std::string> wordings_of(const Corpus& corpus, const std::string& caption, bool held_out) {
  std::vector<std::string> texts;
  if (corpus.wordings.empty()) return texts;
  const std::string mirror = mirrored_text(caption);
  const std::string plain = plain_text(caption);
  for (const std::string& key : std::set{plain, mirror}) {
    const auto [first, end] = corpus.wordings.equal_range(key);
    for (auto entry = first; entry != end; ++entry) {
      const Wording& wording = entry->second;
      if (wording.held_out == held_out)
        texts.push_back(key == plain ? wording.text : mirrored_sentence(wording.text));
    }
  }
  return texts;
}

}  // namespace terpsi
