/* Predicts each spectrum on standard input, given as numbers between commas or spaces.
 * assay.h is written by `spectra export MODEL -o assay.h`; docs/firmware.md shows how to build this. */

#include <stdio.h>

#include "assay.h"
#include "spectra.h"

static float spectrum[ASSAY_CHANNELS];
static float scratch[ASSAY_SCRATCH_LEN];

static size_t read_spectrum(void) {
    size_t points = 0;
    while (points < ASSAY_CHANNELS && scanf("%f,", &spectrum[points]) == 1) {
        points++;
    }
    return points;
}

int main(void) {
    SpectraModel model;
    SpectraStatus status = spectra_model_open(assay_model, ASSAY_MODEL_LEN, &model);
    if (status == SPECTRA_OK) {
        status = spectra_self_test(&model, scratch, ASSAY_SCRATCH_LEN);
    }

    size_t points;
    while (status == SPECTRA_OK && (points = read_spectrum()) > 0) {
        SpectraPrediction found;
        status = spectra_predict(&model, spectrum, points, scratch, ASSAY_SCRATCH_LEN, &found);
        if (status == SPECTRA_OK) {
            printf("%g,%g,%g,%s\n", found.value, found.lower, found.upper, found.outlier ? "true" : "false");
        }
    }
    if (status != SPECTRA_OK) {
        fprintf(stderr, "error: %s\n", spectra_status_message(status));
    }
    return status != SPECTRA_OK;
}
