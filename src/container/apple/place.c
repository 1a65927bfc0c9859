#include "container/apple/place.h"

#include "base/bytes.h"
#include "container/apple/flux.h"
#include "image/content.h"

static bool is_usable(uint32_t bit_count)
{
    return bit_count >= TRACK_MIN_BITS && bit_count <= TRACK_MAX_BITS;
}

void place_find(struct image *image, const struct track_place *place, struct track *track)
{
    track->bit_count = place->bit_count;
    track->bits =
        is_usable(place->bit_count) ? image_at(image, place->offset, pieces(place->bit_count, 8)) : NULL;
}

void place_load(struct image *image, const struct track_place *place, uint32_t cells_a_turn,
                struct track *track, struct buf *scratch)
{
    const uint8_t *timings = place->flux_size ? image_at(image, place->offset, place->flux_size) : NULL;
    place_find(image, place, track);
    if (timings) {
        track->bit_count = flux_to_bits((struct span){timings, place->flux_size}, cells_a_turn, scratch);
        track->bits = is_usable(track->bit_count) ? scratch->data : NULL;
    }
}

static size_t end_of(const struct track_place *place)
{
    return place->offset + (place->flux_size ? place->flux_size : pieces(place->bit_count, 8));
}

bool place_overlaps(const struct track_place *place, const struct track_place *places, size_t count)
{
    for (const struct track_place *other = places; other < places + count; other++) {
        bool is_same = other == place || (other->offset == place->offset && !place->flux_size &&
                                          other->bit_count == place->bit_count);
        if (!is_same && other->offset < end_of(place) && place->offset < end_of(other)) {
            return true;
        }
    }
    return false;
}

int place_store(struct image *image, const struct track_place *place, const struct track *track,
                const uint8_t *copy)
{
    struct range changed =
        range_of_difference(track->bits, copy, (struct range){0, pieces(track->bit_count, 8)});
    return image_write(image, place->offset + changed.start, copy + changed.start,
                       changed.end - changed.start);
}
