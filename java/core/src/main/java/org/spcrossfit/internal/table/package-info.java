/**
 * Reads tables as people save them: delimited text in any common dialect and encoding, and Excel
 * workbooks. A file becomes rows of cells, a header is found among the first rows, and each column
 * that is wanted becomes numbers or text. Nothing is dropped or guessed in silence: a table that
 * can be read in two ways is refused, with the line that shows it.
 */
package org.spcrossfit.internal.table;
