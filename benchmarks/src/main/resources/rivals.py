"""Forecasts 28 days of a file of daily sales, with "lightgbm" or "ets", and prints them."""

import sys

import pandas

method, path = sys.argv[1:]
rows = pandas.read_csv(path, parse_dates=["date"])
rows = rows.rename(columns={"item": "unique_id", "date": "ds", "sales": "y"})

if method == "lightgbm":
    from lightgbm import LGBMRegressor
    from mlforecast import MLForecast

    model = MLForecast(
        LGBMRegressor(n_estimators=100, verbose=-1),
        freq="D",
        lags=[1, 2, 3, 7, 14, 28],
        date_features=["dayofweek", "day", "month"],
    )
    model.fit(rows, static_features=[])
    # The features of the last four weeks stand in for those of the next.
    ahead = rows.groupby("unique_id").tail(28).drop(columns="y")
    forecasts = model.predict(28, X_df=ahead.assign(ds=ahead.ds + pandas.Timedelta(days=28)))
else:
    from statsforecast import StatsForecast
    from statsforecast.models import AutoETS

    model = StatsForecast([AutoETS(season_length=7)], freq="D", n_jobs=-1)
    forecasts = model.forecast(df=rows[["unique_id", "ds", "y"]], h=28, level=[90])

forecasts.to_csv(sys.stdout)
