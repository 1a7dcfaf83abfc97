// Package table reads numbers from decoded text: data sets in CSV or LIBSVM
// form, square matrices and delay samples.
//
// It works out the separator, the decimal mark, the header and the row labels.
// If two readings are both likely, it returns an error that names the key that chooses between them. If the second is
// possible but unlikely, it continues, with a warning that names the key.
package table
