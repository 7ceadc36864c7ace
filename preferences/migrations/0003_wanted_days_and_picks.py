import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('preferences', '0002_changes'),
        ('wards', '0029_teams_wanted_days_and_self_rostering'),
    ]

    operations = [
        migrations.AddField(
            model_name='sheet',
            name='credit',
            field=models.PositiveSmallIntegerField(default=0),
        ),
        migrations.AlterField(
            model_name='sheetchange',
            name='kind',
            field=models.CharField(choices=[('score', 'Score'), ('want_off', 'Want Off'), ('unwant_off', 'Unwant Off'), ('wanted', 'Wanted'), ('unwanted', 'Unwanted'), ('pick', 'Pick'), ('copy', 'Copy'), ('undo', 'Undo'), ('submit', 'Submit'), ('import', 'Import')], max_length=10),
        ),
        migrations.CreateModel(
            name='Pick',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField()),
                ('sheet', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='picks', to='preferences.sheet')),
                ('shift', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='picks', to='wards.shift')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('sheet', 'date'), name='one_pick_a_day')],
            },
        ),
        migrations.CreateModel(
            name='WantedDay',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField()),
                ('sheet', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='wanted_days', to='preferences.sheet')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('sheet', 'date'), name='a_day_is_wanted_once')],
            },
        ),
    ]
