"""A canteen's cheapest menu for three days, built from a data frame. All figures are invented."""

from pathlib import Path

import pandas as pd

import mincc

DAYS = ["mon", "tue", "wed"]
dishes = pd.read_csv(Path(__file__).with_name("dishes.csv"), index_col="dish")

model = mincc.Model("menu")
serve = model.var("serve", DAYS, dishes.index, cost=lambda day, dish: dishes.price[dish])
meatless = model.input("meatless", DAYS)

for day in DAYS:
    today = serve[day, :]
    for course, offered in dishes.groupby("course"):
        model.add(sum(today[dish] for dish in offered.index) == 1, f"one({day}, {course})")
    model.add((dishes.kcal * today).sum() <= 1000, f"energy({day})")
    model.add((dishes.protein * today).sum() >= 45, f"protein({day})", optional=True)
    meat = model.any(today[dish] for dish in dishes.index[dishes.meat == "yes"])
    model.add(meatless[day].implies(~meat), f"no_meat({day})")
for dish in dishes.index:
    model.prefer(serve[:, dish].sum() <= 1, 1, f"variety({dish})", priority=1)

if __name__ == "__main__":
    result = mincc.compile(model).solve({meatless["mon"]: True, serve["wed", "beef stew"]: True})
    served = pd.Series(result[serve])
    print(f"price {float(result.cost):.2f}, repeated dishes {result.costs[1]}")
    for day in DAYS:
        print(f"{day}: {', '.join(served[day].index[served[day]])}")
