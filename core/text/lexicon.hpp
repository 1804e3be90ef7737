#pragma once

#include <array>
#include <string_view>

/// What terpsi knows of English besides a model's vocabulary. Words stand between spaces.
namespace terpsi::lexicon {

/// Words that say nothing about a movement.
inline constexpr std::string_view kFillers =
    "a an the this that these those some any its it his her hers their them him my your our he she they i "
    "you we "
    "me s d ll re ve m himself herself themselves itself yourself person persons people human someone "
    "somebody man woman guy girl boy lady figure character avatar dancer performer subject do does did doing "
    "done perform performs performed performing execute executes executed executing make makes made making "
    "is "
    "are was were be been being am has have had having should will would can could must shall let lets "
    "please "
    "now just very really quite and or but so as of to at in into on onto with by for from while who which "
    "start starts started starting begin begins began try tries want wants here there";

inline constexpr std::string_view kNumbers = "one two three four five six seven eight nine ten eleven twelve";

inline constexpr std::string_view kArmParts = "arm arms hand hands fist fists elbow elbows palm palms";
inline constexpr std::string_view kBodyParts =
    "arm arms hand hands fist fists elbow elbows palm palms shoulder shoulders leg legs foot feet knee knees "
    "toe toes hip hips head chest body";

/// Words that say where or how, and are no action by themselves. So are those that end in "ly".
inline constexpr std::string_view kModifiers =
    "up down back backward backwards forward forwards forth ahead left right sideways side sides around "
    "round "
    "about out over off again away towards toward clockwise counterclockwise anticlockwise high higher low "
    "wide wider straight far slow slower fast faster hard harder big bigger small smaller other way same "
    "both "
    "using once twice times too more";

/// Verbs that leave the action to a noun: "take a bow".
inline constexpr std::string_view kLightVerbs =
    "do does take takes give gives throw throws make makes show perform performs execute try";

/// Each is a word and its irregular forms.
inline constexpr std::array<std::string_view, 29> kIrregularForms = {"spin spun",
                                                                     "leap leapt",
                                                                     "run ran",
                                                                     "throw threw thrown",
                                                                     "kneel knelt",
                                                                     "sit sat",
                                                                     "stand stood",
                                                                     "bend bent",
                                                                     "creep crept",
                                                                     "fall fell fallen",
                                                                     "foot feet",
                                                                     "swing swung",
                                                                     "spring sprang sprung",
                                                                     "sink sank sunk",
                                                                     "drink drank drunk",
                                                                     "freeze froze frozen",
                                                                     "go went gone goes",
                                                                     "get got",
                                                                     "take took taken",
                                                                     "hold held",
                                                                     "shoot shot",
                                                                     "fight fought",
                                                                     "strike struck",
                                                                     "rise rose risen",
                                                                     "lie lain",
                                                                     "sneak snuck",
                                                                     "give gave",
                                                                     "sleep slept",
                                                                     "stride strode"};

/// A word that a model lacks stands for the first in its group that the model has.
inline constexpr std::array<std::string_view, 40> kSynonyms = {
    "speak talk speech lecture explain chat narrate",
    "jump hop leap spring bounce bound vault hurdle airborne saute launch soar",
    "spin twirl whirl rotate revolve pirouette swirl gyrate swivel pivot spiral twizzle fouette chaine "
    "rotation",
    "squat crouch hunker duck plie cower haunches",
    "kick boot punt dropkick kickboxing",
    "cartwheel handspring roundoff aerial acrobatics",
    "flip salto somersault",
    "walk stroll amble saunter wander pace stride hike trudge",
    "run jog sprint dash hurry rush trot",
    "sneak creep tiptoe slink skulk",
    "crawl slither wriggle",
    "skip prance gallop caper",
    "punch jab uppercut hook smack slug",
    "throw toss hurl fling lob chuck",
    "fall collapse topple trip stumble",
    "bow curtsy curtsey",
    "wave greet beckon salute",
    "cheer celebrate rejoice win",
    "stop halt freeze pause",
    "kneel genuflect",
    "lie recline",
    "drink sip gulp swig",
    "raise lift elevate hoist",
    "bend stoop hunch flex",
    "pick grab collect fetch",
    "floor ground",
    "forward forth ahead onward",
    "backward back reverse behind",
    "up upward skyward aloft",
    "down downward",
    "sideways sideward lateral",
    "around round about",
    "fast quick quickly rapid rapidly swift swiftly speedy",
    "big large huge giant",
    "one single once",
    "twice two double couple",
    "counterclockwise anticlockwise",
    "left leftward",
    "right rightward",
    "spread outstretched extended outspread"};

/// Each pair changes places in a mirror.
inline constexpr std::array<std::array<std::string_view, 2>, 5> kMirrorPairs = {
    {{"left", "right"},
     {"leftward", "rightward"},
     {"leftwards", "rightwards"},
     {"counterclockwise", "clockwise"},
     {"anticlockwise", "clockwise"}}};

}  // namespace terpsi::lexicon
