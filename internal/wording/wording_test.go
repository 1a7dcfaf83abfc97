package wording

import "testing"

func TestNounsAgreeWithTheirCountsAndLongListsAreCut(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{Counted(0, "row"), "0 rows"},
		{Counted(1, "row"), "1 row"},
		{Counted(2, "row"), "2 rows"},
		{Named("node", []int{3}), "node 3"},
		{Named("node", []int{3, 4}), "nodes 3, 4"},
		{Some([]int{1, 2, 3, 4, 5, 6, 7, 8}), "1, 2, 3, 4, 5, 6, 7, 8"},
		{Some([]int{1, 2, 3, 4, 5, 6, 7, 8, 9}), "1, 2, 3, 4, 5, 6, 7, 8 and 1 more"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}
