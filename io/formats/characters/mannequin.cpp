#include "io/formats/characters/mannequin.hpp"

#include <cmath>

#include "core/base/signal.hpp"

namespace terpsi {
namespace {

/// An elliptical cross-section of a body part.
struct Section {
  Vec3 centre;
  float width, depth;  // radii
  Joint joint;
  Joint second_joint = joint;
  float second_weight = 0;
};

class MeshBuilder {
 public:
  /// A closed tube through `sections`, with domed ends. Widths are measured along `across`.
  void add_tube(std::vector<Section> sections, const Vec3& across, const Vec3& colour, float dome = 1) {
    const Quat frame = frame_from(across, sections.back().centre - sections.front().centre);
    const Section first = sections.front();
    const Section last = sections.back();
    for (const float degrees : {25.0F, 50.0F, 72.0F, 89.0F}) {
      const auto capped = [&](Section end, float direction) {
        end.centre +=
            frame *
            Vec3(0, direction * dome * std::min(end.width, end.depth) * std::sin(degrees * kPi / 180), 0);
        end.width *= std::cos(degrees * kPi / 180);
        end.depth *= std::cos(degrees * kPi / 180);
        return end;
      };
      sections.insert(sections.begin(), capped(first, -1));
      sections.push_back(capped(last, 1));
    }
    for (std::size_t ring = 0; ring < sections.size(); ++ring)
      add_ring(sections[ring], frame, colour, ring > 0);
  }

  /// A rigid limb. Each entry of `profile` is a share of the way from `from` to `to` and a radius.
  void add_limb(Joint joint, const Vec3& from, const Vec3& to,
                const std::vector<std::array<float, 2>>& profile, const Vec3& colour, float flattening = 1) {
    std::vector<Section> sections;
    sections.reserve(profile.size());
    for (const auto [along, radius] : profile)
      sections.push_back({from + along * (to - from), radius, radius * flattening, joint});
    add_tube(sections, Vec3::UnitZ(), colour);
  }

  Mesh finish() {
    for (const auto& corners : mesh_.triangles) {
      const auto at = [&](int corner) -> const Vec3& { return mesh_.vertices[corners[corner]].position; };
      const Vec3 normal = (at(1) - at(0)).cross(at(2) - at(0));
      for (const auto corner : corners) mesh_.vertices[corner].normal += normal;
    }
    for (Vertex& vertex : mesh_.vertices) vertex.normal.normalize();
    return std::move(mesh_);
  }

 private:
  void add_ring(const Section& section, const Quat& frame, const Vec3& colour, bool joined) {
    constexpr int kSides = 16;
    const auto first = static_cast<int>(mesh_.vertices.size());
    for (int side = 0; side < kSides; ++side) {
      const float angle = 2 * kPi * static_cast<float>(side) / kSides;
      const Vec3 outwards(section.width * std::cos(angle), 0, section.depth * std::sin(angle));
      mesh_.vertices.push_back({section.centre + frame * outwards,
                                Vec3::Zero(),
                                colour,
                                {section.joint, section.second_joint},
                                section.second_weight});
      if (!joined) continue;
      const auto index = [&](int ring, int step) {
        return static_cast<std::uint16_t>(first + ring * kSides + (side + step) % kSides);
      };
      mesh_.triangles.push_back({index(-1, 0), index(0, 0), index(0, 1)});
      mesh_.triangles.push_back({index(-1, 0), index(0, 1), index(-1, 1)});
    }
  }

  Mesh mesh_;
};

struct Palette {
  Vec3 skin{0.80F, 0.62F, 0.46F};
  Vec3 shirt{0.85F, 0.17F, 0.09F};
  Vec3 trousers{0.04F, 0.11F, 0.25F};
  Vec3 shoes{0.88F, 0.88F, 0.86F};
  Vec3 visor{0.015F, 0.018F, 0.03F};
};

using RestPositions = std::array<Vec3, kJointCount>;

void add_trunk(MeshBuilder& builder, const RestPositions& at, const Palette& colours) {
  const Vec3 left = Vec3::UnitX();
  builder.add_tube({{{0, -0.075F, -0.012F}, 0.148F, 0.102F, kPelvis},
                    {{0, -0.02F, -0.012F}, 0.144F, 0.1F, kPelvis},
                    {{0, 0.04F, -0.01F}, 0.122F, 0.084F, kPelvis}},
                   left, colours.trousers, 0.7F);
  builder.add_tube({{{0, 0.035F, -0.01F}, 0.138F, 0.1F, kPelvis},
                    {{0, 0.12F, -0.008F}, 0.124F, 0.09F, kPelvis, kSpine1, 0.6F},
                    {{0, 0.19F, -0.004F}, 0.128F, 0.093F, kSpine1},
                    {{0, 0.26F, 0}, 0.141F, 0.102F, kSpine1, kSpine2, 0.6F},
                    {{0, 0.33F, 0}, 0.155F, 0.11F, kSpine2, kSpine3, 0.6F},
                    {{0, 0.4F, -0.008F}, 0.163F, 0.106F, kSpine3},
                    {{0, 0.46F, -0.022F}, 0.16F, 0.09F, kSpine3},
                    {{0, 0.505F, -0.034F}, 0.122F, 0.07F, kSpine3}},
                   left, colours.shirt, 0.65F);
  builder.add_limb(kNeck, at[kNeck], at[kHead], {{{0, 0.052F}, {0.8F, 0.048F}}}, colours.skin);
  const Vec3& head = at[kHead];
  builder.add_tube({{head + Vec3(0, 0.015F, 0.016F), 0.064F, 0.074F, kHead},
                    {head + Vec3(0, 0.05F, 0.006F), 0.076F, 0.09F, kHead},
                    {head + Vec3(0, 0.095F, 0), 0.08F, 0.095F, kHead}},
                   left, colours.skin);
  // The visor shows which way the head looks.
  builder.add_tube({{head + Vec3(-0.046F, 0.08F, 0.06F), 0.026F, 0.022F, kHead},
                    {head + Vec3(0, 0.08F, 0.08F), 0.026F, 0.022F, kHead},
                    {head + Vec3(0.046F, 0.08F, 0.06F), 0.026F, 0.022F, kHead}},
                   Vec3::UnitZ(), colours.visor);
}

void add_arm(MeshBuilder& builder, const RestPositions& at, const Palette& colours, int side) {
  const auto of = [&](Joint left) { return static_cast<Joint>(left + side); };
  const auto limb = [&](Joint from, Joint to, const std::vector<std::array<float, 2>>& profile,
                        const Vec3& colour, float flattening = 1) {
    builder.add_limb(of(from), at[of(from)], at[of(to)], profile, colour, flattening);
  };
  limb(kLeftCollar, kLeftShoulder, {{{0, 0.075F}, {0.9F, 0.05F}}}, colours.shirt);
  limb(kLeftShoulder, kLeftElbow, {{{0.04F, 0.051F}, {0.25F, 0.055F}, {0.45F, 0.052F}}}, colours.shirt);
  limb(kLeftShoulder, kLeftElbow, {{{0.4F, 0.046F}, {0.7F, 0.043F}, {1, 0.037F}}}, colours.skin);
  limb(kLeftElbow, kLeftWrist, {{{0, 0.037F}, {0.25F, 0.041F}, {0.65F, 0.031F}, {1, 0.024F}}}, colours.skin);
  limb(kLeftWrist, kLeftHand, {{{0.1F, 0.026F}, {0.5F, 0.04F}, {1, 0.042F}}}, colours.skin, 0.5F);
  const Vec3& knuckles = at[of(kLeftHand)];
  const Vec3 outwards = knuckles - at[of(kLeftWrist)];
  builder.add_limb(of(kLeftHand), knuckles, knuckles + 0.7F * outwards - Vec3(0, 0.02F, 0),
                   {{{0, 0.042F}, {1, 0.031F}}}, colours.skin, 0.42F);
  builder.add_limb(of(kLeftWrist), knuckles - 0.7F * outwards + Vec3(0, 0, 0.02F),
                   knuckles + Vec3(0, -0.015F, 0.055F), {{{0, 0.016F}, {1, 0.011F}}}, colours.skin);
}

void add_leg(MeshBuilder& builder, const RestPositions& at, const Palette& colours, const Leg& leg) {
  const Vec3 hip = at[leg.hip] + Vec3(std::copysign(0.012F, at[leg.hip].x()), 0, 0);
  builder.add_limb(leg.hip, hip, at[leg.knee], {{{0, 0.084F}, {0.3F, 0.081F}, {0.7F, 0.067F}, {1, 0.056F}}},
                   colours.trousers);
  builder.add_limb(leg.knee, at[leg.knee], at[leg.ankle],
                   {{{0, 0.056F}, {0.3F, 0.058F}, {0.7F, 0.045F}, {0.95F, 0.038F}}}, colours.trousers);
  const Vec3& ankle = at[leg.ankle];
  const Vec3 along = horizontal(at[leg.foot] - ankle);
  // Every section stands on the sole.
  const auto shoe = [&](float share, float width, float height, float toe_weight) {
    return Section{ankle + share * along + Vec3(0, height - kAnkleHeight, 0),
                   width,
                   height,
                   leg.ankle,
                   leg.foot,
                   toe_weight};
  };
  builder.add_tube(
      {shoe(-0.2F, 0.038F, 0.04F, 0), shoe(0.15F, 0.042F, 0.05F, 0), shoe(0.6F, 0.046F, 0.036F, 0),
       shoe(1, 0.048F, 0.027F, 0.5F), shoe(1.3F, 0.04F, 0.022F, 1)},
      Vec3::UnitX(), colours.shoes);
}

}  // namespace

const Mesh& mannequin() {
  static const Mesh mesh = [] {
    const RestPositions rest = to_world(Pose()).positions;
    const Palette colours;
    MeshBuilder builder;
    add_trunk(builder, rest, colours);
    for (int side = 0; side < 2; ++side) {
      add_arm(builder, rest, colours, side);
      add_leg(builder, rest, colours, kLegs[side]);
    }
    return builder.finish();
  }();
  return mesh;
}

}  // namespace terpsi
