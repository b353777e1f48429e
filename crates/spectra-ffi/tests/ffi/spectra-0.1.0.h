/* Runs a model that `spectra export` wrote. No function allocates, aborts or keeps any state. */

#ifndef SPECTRA_H
#define SPECTRA_H

/* cbindgen writes this file from src/. */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/**
 * `SPECTRA_OK`, or one of the other `SPECTRA_` codes.
 */
typedef int32_t SpectraStatus;

/**
 * A model that `spectra_model_open` has checked. Read its fields, but do not change them.
 */
typedef struct {
  /**
   * The block, which must stay where it is while the model is in use.
   */
  const uint8_t *bytes;
  /**
   * The block's length.
   */
  size_t len;
  /**
   * The number of points in a spectrum.
   */
  size_t channels;
  /**
   * The least number of floats in a scratch.
   */
  size_t scratch_len;
} SpectraModel;

/**
 * A predicted amount, how certain it is, and whether to trust it.
 */
typedef struct {
  /**
   * The amount, in the unit of the reference values.
   */
  float value;
  /**
   * The lower end of the prediction interval.
   */
  float lower;
  /**
   * The upper end of the prediction interval.
   */
  float upper;
  /**
   * Hotelling's T-squared: the distance within the model.
   */
  float t2;
  /**
   * Q: the squared distance to the model.
   */
  float q;
  /**
   * Whether either is past its limit. The interval does not hold for an outlier.
   */
  bool outlier;
  /**
   * False if a baseline stopped at its limit of iterations.
   */
  bool converged;
} SpectraPrediction;

/**
 * Success.
 */
#define SPECTRA_OK 0

/**
 * A pointer is null or misaligned, or buffers overlap.
 */
#define SPECTRA_BAD_POINTER 1

/**
 * The bytes are not an exported model, or the model has not been opened.
 */
#define SPECTRA_NOT_A_MODEL 2

/**
 * The model ends too soon.
 */
#define SPECTRA_CUT_OFF 3

/**
 * A later release exported the model.
 */
#define SPECTRA_NEWER 4

/**
 * The model was changed after it was exported.
 */
#define SPECTRA_CHECKSUM 5

/**
 * The contents do not make a model.
 */
#define SPECTRA_DAMAGED 6

/**
 * The spectrum has another number of points than the model.
 */
#define SPECTRA_WRONG_LENGTH 7

/**
 * The scratch is too short.
 */
#define SPECTRA_SHORT_SCRATCH 8

/**
 * The spectrum holds a NaN or an infinity.
 */
#define SPECTRA_NOT_FINITE 9

/**
 * A step cannot normalise the spectrum.
 */
#define SPECTRA_DEGENERATE 10

/**
 * A value lies outside what a step is defined for.
 */
#define SPECTRA_OUT_OF_RANGE 11

/**
 * The result is too large for a float.
 */
#define SPECTRA_OVERFLOW 12

/**
 * The spectrum lies far beyond both phases of a two-phase model.
 */
#define SPECTRA_BEYOND_PHASES 13

/**
 * The known spectrum did not give its known result.
 */
#define SPECTRA_SELF_TEST 14

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Checks a block, at any alignment, and fills `model`. On failure `model` is zeroed.
 *
 * # Safety
 * `bytes` is null or points to `len` bytes, and `model` is null or points to room for a model.
 */
SpectraStatus spectra_model_open(const uint8_t *bytes, size_t len, SpectraModel *model);

/**
 * Writes the position of each channel, to compare with the instrument's own. `len` must be the
 * model's `channels`.
 *
 * # Safety
 * `model` is as for `spectra_predict`, and `positions` is null or points to `len` floats.
 */
SpectraStatus spectra_model_axis(const SpectraModel *model, float *positions, size_t len);

/**
 * Predicts the spectrum that the model carries, and compares the result with the desk's. Call it
 * at start-up.
 *
 * # Safety
 * `model` and `scratch` are as for `spectra_predict`.
 */
SpectraStatus spectra_self_test(const SpectraModel *model, float *scratch, size_t scratch_len);

/**
 * Predicts from a raw spectrum of `len` points. On failure the numbers of `prediction` are NaN,
 * and it is an outlier. To save RAM, the spectrum may be the start of the scratch, and is then
 * overwritten.
 *
 * # Safety
 * Each pointer is null or valid: `model` was filled by `spectra_model_open` from a block that is
 * still there, `spectrum` points to `len` floats, and `scratch` to `scratch_len` floats that no
 * other task is using.
 */
SpectraStatus spectra_predict(const SpectraModel *model,
                              const float *spectrum,
                              size_t len,
                              float *scratch,
                              size_t scratch_len,
                              SpectraPrediction *prediction);

/**
 * A status in words, as a constant string that is never null.
 */
const char *spectra_status_message(SpectraStatus status);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* SPECTRA_H */
